"""What the verifier enters: input cells, marks, reasons and peak names, and how long each of them holds."""
