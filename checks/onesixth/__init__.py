"""A conformance harness for Gupta and Zhang's interactive coding scheme."""
