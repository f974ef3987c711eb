"""The symbolic route: proofs of closed-form identities."""
