"""The contracts of `core.statements.layered_contracts`, proved from the loops as they were read."""
