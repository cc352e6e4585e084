"""The rules that need a Form: those about what was typed. The rules about recordings are in pyfuncs/rules."""
