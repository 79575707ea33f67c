"""The figures, drawn without pyplot."""
