"""A tree-sitter tree of any of the languages to the shapes of shapes.py."""

import re
from collections.abc import Callable
from dataclasses import replace

from tree_sitter import Node

from verify import limits
from verify.formula.dialects import Dialect
from verify.formula.grammar import check_extent
from verify.readers.code import shapes
from verify.readers.code.operators import JUXTAPOSED, Operator, grouped, is_arithmetic
from verify.readers.code.parsing import Parsed, parse_plainly
from verify.readers.code.shapes import SHAPES, Shape, Syntax, Type, type_named

TOO_DEEP = f"the code is nested past the limit of {limits.NESTING} brackets; flatten it"
BROKEN = "it has a syntax error, or syntax that the parser does not know"
_ASSIGNING = re.compile(r"(?:[-+*/%^.:|&]|\*\*|//|\.[-+*/]|<<|>>)?=")
_SELECTING = re.compile(r"\s*\(*\s*[\w.]+\s*(?:===?|\.eq\.)\s*(-?\d+)\s*\)*\s*", re.I)
_DECLARING = re.compile(r"declar|_item$|_spec$|definition")
_LONGEST_LIST = 3000  # a longer one is data
_LONGEST_RUN_OF_SIGNS = 50


class Translator:
    def __init__(self, parsed: Parsed, text: str, dialect: Dialect):
        self.parsed, self.text, self.dialect = parsed, text, dialect
        self.depth = 0
        self.by_shape: dict[Shape, Callable[[Node], Syntax]] = {
            Shape.MEMBER: self._member, Shape.INDEX: self._index, Shape.CALL: self._call, Shape.LIST: self._list,
            Shape.BRACKETS: self._brackets, Shape.SIGN: self._arithmetic, Shape.SUM: self._arithmetic,
            Shape.CAST: self._cast, Shape.PAIR: self._pair, Shape.ASSIGNMENT: self._assignment,
            Shape.MACRO: self._macro, Shape.FUNCTION: self._function, Shape.BRANCHES: self._branches,
            Shape.ARM: self._branches, Shape.RETURN: self._return, Shape.NUMBER: self._number,
        }  # fmt: skip

    def translate(self, node: Node) -> Syntax:
        shape, span = SHAPES.get(node.type), self.parsed.span(node)
        if node.type == "instance_variable":  # Ruby's @x
            return Syntax(Shape.MEMBER, span, [Syntax(Shape.NAME, span, text="self")], self._text(node)[1:])
        if shape in (Shape.NAME, Shape.STRING):
            return Syntax(shape, span, text=self._word(node).strip("'\":@"))
        if self.depth > 3 * limits.NESTING:
            return Syntax(Shape.OTHER, span, text=TOO_DEEP)
        self.depth += 1
        try:
            if shape in self.by_shape:
                return self.by_shape[shape](node)
            if node.type in shapes.WRAPPERS and (inner := self._values(node)):
                return self._unwrapped(node, inner)
            parts = self._each(_named(node))
            if node.is_error:  # whole statements in it are still read
                whole = (Shape.ASSIGNMENT, Shape.FUNCTION, Shape.BLOCK, Shape.BRANCHES, Shape.LOOP, Shape.RETURN)
                return Syntax(Shape.OTHER, span, [part for part in parts if part.shape in whole], BROKEN)
            return Syntax(shape or Shape.BLOCK, span, parts, node.type)
        finally:
            self.depth -= 1

    def _each(self, nodes: list[Node]) -> list[Syntax]:
        return [self.translate(node) for node in nodes]

    def _text(self, node: Node) -> str:
        start, end = self.parsed.span(node)
        return self.text[max(start, 0) : max(end, 0)]

    def _word(self, node: Node) -> str:
        return self._text(node).lower() if self.dialect.ignores_case else self._text(node)

    def _made(self, shape: Shape, node: Node, parts: list[Syntax], text: str = "") -> Syntax:
        return Syntax(shape, self.parsed.span(node), parts, text)

    def _values(self, node: Node) -> list[Node]:
        return [child for child in _named(node) if child.type not in shapes.TYPES]

    def _unwrapped(self, node: Node, parts: list[Node]) -> Syntax:
        if node.type == "pattern" and parts[1:]:
            return self._made(Shape.LIST, node, self._each(parts))
        if any(child.is_error for child in parts):
            return self._made(Shape.OTHER, node, [], BROKEN)
        takes_last = node.type.endswith(("creation_expression", "composite_literal", "argument", "struct_expression"))
        return self.translate(parts[-1] if takes_last else parts[0])

    def _number(self, node: Node) -> Syntax:
        start, end = self.parsed.span(node)
        if self.text[start : start + 1] in ("+", "-"):  # the C grammars count the sign in
            unsigned = Syntax(Shape.NUMBER, (start + 1, end), text=self.text[start + 1 : end])
            return Syntax(Shape.SIGN, (start, end), [unsigned], self.text[start])
        return Syntax(Shape.NUMBER, (start, end), text=self.text[start:end])

    def _brackets(self, node: Node) -> Syntax:
        parts = _named(node)
        if len(parts) != 1 or any(child.type == "," for child in node.children):
            return self._list(node)
        return self._made(Shape.BRACKETS, node, self._each(parts))

    def _list(self, node: Node) -> Syntax:
        if node.named_child_count > _LONGEST_LIST or node.child_by_field_name("length"):
            return self._made(Shape.OTHER, node, [], "it is an array that is not followed")
        parts = self._each(_named(node))
        if len(parts) == 1 and node.type in ("expression_list", "variable_list", "matrix", "matrix_expression"):
            return parts[0]
        if node.type == "dictionary_literal":
            pairs = zip(parts[::2], parts[1::2], strict=False)
            parts = [Syntax(Shape.PAIR, (key.span[0], value.span[1]), [key, value]) for key, value in pairs]
        if node.type == "field_initializer_list" and node.parent and SHAPES.get(node.parent.type) == Shape.FUNCTION:
            return self._made(Shape.BLOCK, node, [])
        return self._made(Shape.LIST, node, parts)

    def _pair(self, node: Node) -> Syntax:
        parts = self._each(_named(node))
        return parts[0] if len(parts) == 1 else self._made(Shape.PAIR, node, parts[:2])

    def _cast(self, node: Node) -> Syntax:
        value = node.child_by_field_name("value") or _named(node)[0]
        kind = type_named(self._text(node.child_by_field_name("type") or _named(node)[-1]))
        return Syntax(Shape.CAST, self.parsed.span(node), [self.translate(value)], type=kind)

    def _return(self, node: Node) -> Syntax:
        if not self._word(node).startswith("return") and self.parsed.span(node)[0] >= 0:
            return self._made(Shape.BLOCK, node, [])
        start, values = self.parsed.span(node)[0], self._arguments(_named(node))
        if self.dialect.line_ends_return and values and "\n" in self.text[start : values[0].span[0]]:
            return self._made(Shape.BLOCK, node, [Syntax(Shape.RETURN, (start, start + len("return"))), *values])
        return self._made(Shape.RETURN, node, values)

    # Calls, members and indices

    def _member(self, node: Node, owner: Syntax | None = None) -> Syntax:
        first, *others = _named(node) or [node]
        if not others:
            return self._made(Shape.NAME, node, [], self._word(first))
        if owner is None and self._is_run(first):
            return self._arithmetic(node)
        result = owner or self.translate(first)
        for member in self._each(others):
            span = (result.span[0], member.span[1])
            if member.shape == Shape.CALL:  # MATLAB's s.a(1)
                callee = Syntax(Shape.MEMBER, (span[0], member.parts[0].span[1]), [result], member.parts[0].text)
                result = Syntax(Shape.CALL, span, [callee, *member.parts[1:]])
            elif member.shape == Shape.NUMBER:  # a tuple's field
                result = Syntax(Shape.INDEX, span, [result, member])
            else:
                result = Syntax(Shape.MEMBER, span, [result], member.text)
        return result

    def _index(self, node: Node) -> Syntax:
        owner, *others = _named(node)
        if [other.type for other in others] == ["vector_expression"]:
            others = _named(others[0])
        return self._made(Shape.INDEX, node, [self.translate(owner), *self._arguments(others)])

    def _arguments(self, nodes: list[Node]) -> list[Syntax]:
        arguments = []
        for node in nodes:
            if node.type in shapes.ARGUMENT_LISTS:
                arguments += self._arguments(_named(node))
            elif node.type in shapes.NAMED_ARGUMENTS:
                parts = _named(node)
                arguments.append(self._made(Shape.PAIR, node, self._each([parts[0], parts[-1]])))
            elif node.type == "token_tree":  # Rust's vec![...]
                start, end = self.parsed.span(node)
                arguments += self._fragment("const X: T = [", (start + 1, end - 1), "];").parts
            else:
                arguments.append(self.translate(node))
        return arguments

    def _call(self, node: Node, callee: Syntax | None = None) -> Syntax:
        first, *others = _named(node) or [node]
        if callee is None and self._is_run(first):
            return self._arithmetic(node)
        if node.type == "macro_invocation" and self._text(first) != "vec":
            return self._made(Shape.OTHER, node, [], "it is a macro")
        if first.type == "template_function":  # static_cast<double>(x)
            return Syntax(
                Shape.CAST, self.parsed.span(node), self._arguments(others), type=type_named(self._text(first))
            )
        callee = callee or self.translate(first)
        if node.child_by_field_name("object") or node.child_by_field_name("receiver"):
            method = others.pop(0) if others else first
            callee = Syntax(Shape.MEMBER, (callee.span[0], self.parsed.span(method)[1]), [callee], self._word(method))
            if not others:
                return callee
        arguments = self._arguments(others)
        if node.type == "macrocall_expression" and others and others[0].type == "macro_argument_list":
            if len(arguments) == 1:  # @inline, @. and the like
                return arguments[0]
        elif node.type == "subroutine_call":
            return self._made(Shape.CHANGE, node, arguments)
        shape = (
            Shape.INDEX
            if others and self._text(others[0]).startswith("[") and node.type != "macro_invocation"
            else Shape.CALL
        )
        return Syntax(shape, (callee.span[0], self.parsed.span(node)[1]), [callee, *arguments])

    # Operators

    def _operator(self, node: Node) -> Operator | None:
        if node.type == "juxtaposition_expression":
            return JUXTAPOSED, (self.parsed.span(node.children[0])[1],) * 2
        for child in node.children:
            word = self._text(child).strip() if not child.is_named or child.type == "operator" else ""
            if word not in ("", "&", "..."):  # the last two continue a line
                return word.removeprefix(".") if len(word) == 2 else word, self.parsed.span(child)
        return None

    def _operands(self, node: Node) -> list[Node]:
        return [child for child in _named(node) if child.type != "operator"]

    def _is_run(self, node: Node) -> bool:
        """Whether a node is an arithmetic operation, or a call or member that the grammar has wrapped around one."""
        while (
            SHAPES.get(node.type) in (Shape.CALL, Shape.MEMBER) and self.dialect.parser_mistakes_star and _named(node)
        ):
            node = _named(node)[0]
        shape = SHAPES.get(node.type)
        if shape not in (Shape.SUM, Shape.SIGN) or not (operator := self._operator(node)):
            return False
        if shape == Shape.SIGN:
            return operator[0] in ("+", "-") and len(self._operands(node)) == 1
        return is_arithmetic(operator[0], self.dialect) and len(self._operands(node)) == 2

    def _arithmetic(self, node: Node) -> Syntax:
        if not self._is_run(node):
            return self._other_operation(node)
        if node.descendant_count > 2 * limits.FORMULA_TOKENS:  # about half of a tree's nodes are symbols
            check_extent(0, node.descendant_count, self.parsed.span(node)[0])
        run: list[Syntax | Operator] = []
        pending: list[Node | Operator | list[Node]] = [node]
        signs = 0
        while pending:
            item = pending.pop()
            if isinstance(item, tuple):
                run.append(item)
                signs += 1 if item[0] in ("+", "-") and (len(run) < 2 or isinstance(run[-2], tuple)) else 0
                signs += 1 if item[0] in self.dialect.power_operators else 0
                if signs > _LONGEST_RUN_OF_SIGNS:
                    return self._made(Shape.OTHER, node, [], TOO_DEEP)
                if item[0] in ("*", "/") or (item[0] in ("+", "-") and len(run) > 1 and isinstance(run[-2], Syntax)):
                    signs = 0
            elif isinstance(item, list):  # the call or member belongs to the last operand alone
                last = run.pop()
                assert isinstance(last, Syntax)
                run.append((self._call if SHAPES[item[0].type] == Shape.CALL else self._member)(item[0], last))
            elif not self._is_run(item):
                run.append(self.translate(item))
            elif SHAPES[item.type] in (Shape.CALL, Shape.MEMBER):
                pending += [[item], _named(item)[0]]
            else:
                *left, right = self._operands(item)
                pending += [right, self._operator(item) or ("", (0, 0)), *left]
        return grouped(run, self.dialect)

    def _other_operation(self, node: Node) -> Syntax:
        parts, operator = self._each(self._operands(node)), (self._operator(node) or ("&", None))[0]
        if operator == "=>" and len(parts) == 2:
            return self._made(Shape.PAIR, node, parts)
        if len(parts) == 1 and operator in ("&", "++", "--"):
            return self._made(Shape.CHANGE, node, parts)
        if len(parts) == 1 and operator == "*":  # what a pointer points to goes by the pointer's name
            return parts[0]
        reason = f"the operator `{operator}` is not followed"
        if operator in ("^", "**"):
            reason = f"`{operator}` is not a power in {self.dialect.name}; write {self.dialect.power.format('x', 2)}"
        return self._made(Shape.OTHER, node, parts, BROKEN if node.has_error else reason)

    # Statements

    def _declared_type(self, node: Node) -> Type | None:
        for holder in (node, node.parent if node.type.endswith("declarator") else None):
            children = _named(holder) if holder else []
            children += _named(children[0]) if children and children[0].type == "variable_declaration" else []
            for child in children:
                if child.type in shapes.TYPES:
                    text = self._text(child)
                    is_inferred = text in ("auto", "var") or child.type == "tuple_type"
                    return Type.INFERRED if is_inferred else type_named(text) or Type.INFERRED
        return Type.INFERRED if _DECLARING.search(node.type) else None

    def _assignment(self, node: Node) -> Syntax:
        if node.type == "data_set":
            *targets, values = self._each(_named(node))
            if targets[1:] or len(values.parts) == 1:
                return self._made(Shape.ASSIGNMENT, node, [self._made(Shape.LIST, node, targets), values], "=")
            return self._made(Shape.ASSIGNMENT, node, [*targets, values], "=")
        kind, statements = self._declared_type(node), []
        targets = []
        operator = ""
        for child in node.children:
            if (not child.is_named or child.type == "operator") and _ASSIGNING.fullmatch(word := self._text(child)):
                operator = word
            elif not child.is_named or child.type in shapes.IGNORED or child.type in shapes.TYPES:
                continue
            elif targets and (operator or child == node.child_by_field_name("value") or "property" in child.type):
                statements.append(self._assigned(node, targets, operator or "=", child, kind))
                targets, operator = [], ""
            elif child.is_error and statements:
                statements[-1].parts[1:] = [self._made(Shape.OTHER, child, [], BROKEN)]
            elif (
                (target := self.translate(child)).shape in (Shape.BLOCK, Shape.ASSIGNMENT)
                and target.parts
                and child.type != "where_expression"
            ):
                is_typed_name = child.type == "variable_declaration" and not child.child_by_field_name("type")
                if is_typed_name and len(target.parts) == 1 and len(target.parts[0].parts) == 1:  # Kotlin's x: Double
                    targets.append(target.parts[0].parts[0])
                else:
                    statements.append(target)
            else:
                targets.append(target)
        statements += [Syntax(Shape.ASSIGNMENT, target.span, [target], "", kind) for target in targets]
        return self._made(Shape.BLOCK, node, statements)

    def _assigned(self, node: Node, targets: list[Syntax], operator: str, value: Node, kind: Type | None) -> Syntax:
        target = self._made(Shape.LIST, node, targets) if targets[1:] else targets[0]
        span = (target.span[0], self.parsed.span(value)[1])
        if target.shape == Shape.CALL and not self.dialect.indexes_by_call and self.dialect.returns_last_value:
            name, *parameters = target.parts  # Julia's f(x) = ...
            return Syntax(Shape.FUNCTION, span, parameters, name.text, body=lambda: [self._returned(value)])
        if target.shape == Shape.BLOCK and target.text == "where_expression" and target.parts:
            return self._assigned(node, target.parts[:1], operator, value, kind)
        assigned = self.translate(value)
        if node.type == "init_declarator" and "=" not in [child.type for child in node.children]:
            assigned = assigned.parts[0] if len(assigned.parts) == 1 else assigned  # double x{1}, y(2)
        return Syntax(Shape.ASSIGNMENT, span, [target, assigned], "=" if operator in (":=", ".=") else operator, kind)

    def _returned(self, node: Node) -> Syntax:
        return self._made(Shape.RETURN, node, [self.translate(node)])

    def _fragment(self, before: str, span: tuple[int, int], after: str) -> Syntax:
        """The value in a stretch that the grammar leaves unparsed, read as part of an assignment."""
        text = self.text[span[0] : span[1]].replace("\\\n", "  ")
        parsed = parse_plainly(before + text + after, self.dialect, len(before) - span[0])
        if parsed.root.has_error or not (values := _named(_named(parsed.root)[0])):
            return Syntax(Shape.OTHER, span, text=BROKEN)
        value = values[-1].child_by_field_name("value") or values[-1]
        inner = Translator(parsed, self.text, self.dialect)
        inner.depth = self.depth
        return inner.translate(value)

    def _macro(self, node: Node) -> Syntax:
        name, value = node.child_by_field_name("name"), node.child_by_field_name("value")
        if not name or not value or not re.search(r"[\d*/(]", self._text(value)):
            return self._made(Shape.BLOCK, node, [])
        span = self.parsed.span(value)

        def body() -> list[Syntax]:
            return [self._fragment("double x = ", span, "\n;")]

        if parameters := node.child_by_field_name("parameters"):

            def returned() -> list[Syntax]:  # without its brackets, a macro mixes with what surrounds it
                (expression,) = body()
                is_closed = expression.shape in (Shape.BRACKETS, Shape.CALL)
                return [Syntax(Shape.RETURN, span, [expression])] if is_closed else []

            return Syntax(Shape.FUNCTION, span, self._each(_named(parameters)), self._text(name), body=returned)
        return Syntax(Shape.MACRO, span, text=self._text(name), body=body)

    def _function(self, node: Node) -> Syntax:
        children = _named(node)
        body = node.child_by_field_name("body") or node.child_by_field_name("expression")
        body = body or next((child for child in children if child.type in ("block", "function_body")), None)
        opening = 0 if node.type in ("computed_property", "getter") or node.type == "lambda_literal" else 1
        header = children[: children.index(body)] if body in children else children[:opening]
        statements = [body] if body else children[len(header) :]
        function = self._made(Shape.FUNCTION, node, [])
        receiver = node.child_by_field_name("receiver")
        self._read_header(function, [child for child in header if child != receiver], node)
        if node.type == "lambda_literal" and children and children[0].type == "lambda_parameters":
            self._read_header(function, children[:1], node)
            statements = children[1:]
        if self.dialect.has_fixed_form and node.type == "function":
            function.result = function.result or function.text

        def translated() -> list[Syntax]:
            parts = self._each(statements)
            if body and len(parts) == 1 and (parts[0].shape != Shape.BLOCK or body.type == "arrow_expression_clause"):
                return [Syntax(Shape.RETURN, parts[0].span, parts)]
            return parts

        function.body = translated
        return function

    def _read_header(self, function: Syntax, header: list[Node], owner: Node) -> None:
        for node in header:
            is_name = SHAPES.get(node.type) == Shape.NAME and node.type not in shapes.TYPES
            if node.type in shapes.PARAMETER_LISTS and node != owner.child_by_field_name("result"):
                for parameter in _named(node):
                    function.parts += self._parameters(parameter)
            elif node.type == "parameter" or (is_name and ("lambda" in owner.type or "arrow" in owner.type)):
                function.parts += self._parameters(node)
            elif node.type in ("function_result", "function_output"):
                function.result = next((self._word(name) for name in _named(node) if not name.child_count), "")
            elif is_name or SHAPES.get(node.type) == Shape.MEMBER:
                function.text = function.text or re.split(r"\W", self._word(node))[-1]
            elif node.type not in shapes.TYPES and node.type != "field_initializer_list":
                self._read_header(function, _named(node), owner)

    def _parameters(self, node: Node) -> list[Syntax]:
        names = node.children_by_field_name("name") or node.children_by_field_name("declarator")
        names = [name for name in names if name.type not in shapes.TYPES] or self._values(node)[:1] or [node]
        kind = next((type_named(self._text(child)) for child in _named(node) if child.type in shapes.TYPES), None)
        words = [(name, re.search(r"[^\W\d]\w*", self._word(name))) for name in names]
        return [
            Syntax(Shape.NAME, self.parsed.span(name), text=word[0], type=kind)
            for name, word in words
            if word and word[0] not in ("self", "cls", "void", "mut")
        ]

    def _branches(self, node: Node) -> Syntax:
        """An `if`, a `switch` or one of their arms. Each arm knows the whole numbers that select it."""
        children = _named(node)
        if children and children[-1].type in shapes.CASE_LISTS and re.match("switch|match", node.type):
            children[-1:] = _named(children[-1])
        alternatives = node.children_by_field_name("alternative")
        own = [child for child in children if SHAPES.get(child.type) != Shape.ARM and child not in alternatives]
        arms = self._each([child for child in children if child not in own])
        arms = [
            arm if arm.shape == Shape.BRANCHES else replace(arm, shape=Shape.ARM, parts=[arm], text="") for arm in arms
        ]
        first = Syntax(Shape.ARM, self.parsed.span(node), self._each(own))
        if own and own[0].end_byte - own[0].start_byte < 200:
            first.cases = self._cases(node, self._text(own[0]))
        return self._made(Shape.BRANCHES, node, [first, *arms])

    def _cases(self, node: Node, condition: str) -> tuple[int, ...]:
        label = re.fullmatch(r"(?:case\s+)?(-?\d+)", condition.strip())
        if label and SHAPES[node.type] == Shape.ARM:
            return (int(label[1]),)
        tests = [_SELECTING.fullmatch(test) for test in re.split(r"&&|\.and\.|\band\b", condition, flags=re.I)]
        return tuple(int(test[1]) for test in tests if test) if all(tests) else ()


def _named(node: Node) -> list[Node]:
    return [child for child in node.named_children if child.type not in shapes.IGNORED]
