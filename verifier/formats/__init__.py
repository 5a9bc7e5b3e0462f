"""Files in and out: YAML rules and proofs, the library, and other tools' formats."""
