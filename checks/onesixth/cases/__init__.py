"""Small instances on the spec: enumerated, sampled and scripted."""
