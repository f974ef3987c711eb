"""The few shapes of code that matter here, and what the sixteen grammars call them."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from enum import Enum, auto

from verify.formula.tree import Span


class Shape(Enum):
    NUMBER = auto()
    NAME = auto()
    STRING = auto()
    MEMBER = auto()  # parts: the owner; text: the member
    INDEX = auto()  # parts: the owner, the indices
    CALL = auto()  # parts: the callee, the arguments
    BRACKETS = auto()
    SIGN = auto()
    SUM = auto()  # parts: the first term, and a SIGN for each other one
    PRODUCT = auto()  # parts: the first factor, and a FACTOR for each other one
    FACTOR = auto()  # text: its operator
    POWER = auto()
    CAST = auto()
    LIST = auto()
    PAIR = auto()
    ASSIGNMENT = auto()  # parts: the target, and the value unless it is only declared; text: the operator
    MACRO = auto()
    CHANGE = auto()  # its parts may change in a way that is not followed
    RETURN = auto()
    FUNCTION = auto()
    BRANCHES = auto()
    ARM = auto()  # cases: the whole numbers that select it
    LOOP = auto()
    BLOCK = auto()
    OTHER = auto()  # text: why it is not followed


class Type(Enum):
    REAL = auto()
    INTEGER = auto()
    INFERRED = auto()  # declared, with the type of its value
    UNDECLARED = auto()  # an integer kept in a name whose declaration is not in the file


@dataclass(eq=False, slots=True)
class Syntax:
    shape: Shape
    span: Span
    parts: list["Syntax"] = field(default_factory=list)
    text: str = ""
    type: Type | None = None
    cases: tuple[int, ...] = ()
    body: Callable[[], list["Syntax"]] | None = None  # of a function, whose parts are its parameters
    result: str = ""  # the variable that a function returns


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


_GRAMMAR_NAMES = {
    Shape.NUMBER: """integer float number number_literal integer_literal float_literal real_literal int_literal rational
        decimal_integer_literal decimal_floating_point_literal octal_integer_literal hex_integer_literal""",
    Shape.NAME: """identifier simple_identifier field_identifier property_identifier constant self
        this this_expression self_expression namespace_identifier primitive_type type_member hash_key_symbol
        simple_symbol class_variable global_variable macro_identifier implicit_parameter private_property_identifier
        shorthand_property_identifier predefined_type name""",
    Shape.STRING: "string string_literal interpreted_string_literal line_string_literal template_string",
    Shape.MEMBER: """attribute field_expression field_access member_expression member_access_expression scope_resolution
        selector_expression navigation_expression dot_index_expression method_index_expression scoped_identifier
        qualified_identifier derived_type_member_expression""",
    Shape.INDEX: """subscript subscript_expression array_access index_expression bracket_index_expression
        element_access_expression element_reference""",
    Shape.CALL: """call call_expression method_invocation invocation_expression function_call broadcast_call_expression
        macrocall_expression macro_invocation subroutine_call type_conversion_expression""",
    Shape.BRACKETS: """parenthesized_expression parenthesis parenthesized_statements tuple_expression
        condition_clause""",
    Shape.SIGN: "unary_operator unary_expression prefix_unary_expression prefix_expression unary pointer_expression",
    Shape.SUM: """binary_operator binary_expression math_expression additive_expression multiplicative_expression binary
        juxtaposition_expression""",
    Shape.CAST: "cast_expression type_cast_expression as_expression",
    Shape.LIST: """list tuple dictionary expression_list pattern_list tuple_pattern list_pattern initializer_list array
        array_initializer array_pattern object array_expression vector_expression open_tuple matrix_expression
        matrix_row matrix row cell multioutput_variable table_constructor variable_list array_literal literal_value
        initializer_expression collection_expression multi_variable_declaration dictionary_literal hash
        left_assignment_list right_assignment_list field_initializer_list data_value""",
    Shape.PAIR: "pair keyed_element field field_initializer",
    Shape.ASSIGNMENT: """assignment augmented_assignment assignment_expression augmented_assignment_expression
        compound_assignment_expr compound_assignment_expression operator_assignment assignment_statement
        short_var_declaration init_declarator variable_declarator let_declaration const_item static_item const_spec
        var_spec public_field_definition field_definition property_declaration parameter_assignment named_expression
        declaration field_declaration variable_declaration data_set""",
    Shape.MACRO: "preproc_def preproc_function_def",
    Shape.CHANGE: """update_expression inc_statement dec_statement postfix_unary_expression reference_expression
        read_statement""",
    Shape.RETURN: "return_statement return_expression return control_transfer_statement",
    Shape.FUNCTION: """function_definition function_declaration method_declaration method_definition function_item
        method singleton_method constructor_declaration function subroutine arrow_function function_expression lambda
        lambda_expression closure_expression lambda_literal arrow_function_expression func_literal init_declaration
        local_function_statement accessor_declaration computed_property getter generator_function_declaration""",
    Shape.BRANCHES: """if_statement if_expression if unless if_modifier unless_modifier switch_statement case
        switch_expression expression_switch_statement match_expression match_statement when_expression try_statement
        select_case_statement preproc_if preproc_ifdef conditional_expression ternary_expression conditional
        guard_statement where_statement""",
    Shape.ARM: """elif_clause else_clause elseif_clause elseif_statement else_statement elsif else case_statement
        switch_block_statement_group switch_rule switch_case switch_default switch_section switch_entry expression_case
        default_case match_arm when_entry when case_clause otherwise_clause preproc_else preproc_elif except_clause
        catch_clause""",
    Shape.LOOP: """for_statement while_statement do_loop for_expression while_expression loop_expression for while until
        enhanced_for_statement for_in_statement for_range_loop foreach_statement do_statement repeat_statement do_block
        do_while_statement repeat_while_statement list_comprehension generator_expression dictionary_comprehension
        comprehension_expression forall_statement do_label_statement""",
}
SHAPES = {name: shape for shape, names in _GRAMMAR_NAMES.items() for name in names.split()}
# They stand for their one part that is not a type.
WRAPPERS = _words("""expression_statement argument value_argument literal_element pattern mut_pattern array_declarator
    pointer_declarator reference_declarator sized_declarator directly_assignable_expression typed_expression
    non_null_expression navigation_suffix array_creation_expression implicit_array_creation_expression composite_literal
    postfix_operator arrow_expression_clause constant_pattern match_pattern switch_pattern case_pattern switch_label
    case_value_range_list struct_expression""")
ARGUMENT_LISTS = _words("""argument_list arguments value_arguments call_suffix subscript_argument_list
    bracketed_argument_list macro_argument_list""")
NAMED_ARGUMENTS = _words("keyword_argument named_argument")
PARAMETER_LISTS = _words("""parameters parameter_list formal_parameters lambda_parameters method_parameters
    closure_parameters function_value_parameters function_arguments preproc_params argument_list arguments
    inferred_parameters""")
CASE_LISTS = _words("switch_body switch_block match_block compound_statement block")
TYPES = _words("""type primitive_type sized_type_specifier type_identifier type_descriptor type_annotation user_type
    floating_point_type integral_type array_type predefined_type intrinsic_type tuple_type slice_type implicit_type
    placeholder_type_specifier generic_type template_type derived_type reference_type""")
IGNORED = _words("""comment line_comment block_comment multiline_comment line_continuation modifiers modifier
    type_qualifier storage_class_specifier mutable_specifier visibility_modifier value_binding_pattern dimensions size
    value_argument_label accessibility_modifier attribute_list decorator import_statement import_from_statement
    import_declaration use_declaration preproc_include package_clause using_directive type_arguments statement_label""")

_INTEGER = re.compile(
    r"\b(?:u?int(?:_fast|_least)?\d*(?:_t)?|integer|u?long|u?short|unsigned|s?size_t|[iu](?:\d+|size)|s?byte)\b", re.I
)
_REAL = re.compile(r"\b(?:double|c?g?float\d*|real|f32|f64|number|decimal)\b", re.I)


def type_named(text: str) -> Type | None:
    if _REAL.search(text):
        return Type.REAL
    return Type.INTEGER if _INTEGER.search(text) else None
