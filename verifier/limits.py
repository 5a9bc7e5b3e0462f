"""Every limit on input and effort, each well above real use."""

NESTING = 100  # brackets, blocks and operators inside one another
DIGITS = 1000  # in one written number
EXPONENT = 100_000  # in one power
NUMBER_BITS = 1_000_000  # in one computed integer
RANGE_LENGTH = 100_000  # wires in one range, or copies in one `each`
EXPANDED_SIZE = 1_000_000  # nodes and wire ends in one expanded diagram
JOB_SECONDS = 120  # to decide one rule or replay one proof, unless --timeout says otherwise
FILE_BYTES = 20_000_000  # in one file
ALIAS_SIZE = 1_000_000  # characters that the aliases of one YAML file stand for
LABEL_SIZE = 10_000  # parts of one `let` abbreviation, with those inside it written out
FAMILY_DEPTH = 12  # families defined through one another
