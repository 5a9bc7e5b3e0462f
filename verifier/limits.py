"""Every limit on input and effort, each well above real use."""

NESTING = 100  # brackets, blocks and operators inside one another
DIGITS = 1000  # in one written number
EXPONENT = 100_000  # in one power
NUMBER_BITS = 1_000_000  # in one computed integer
RANGE_LENGTH = 100_000  # wires in one range, or copies in one `each`
EXPANDED_SIZE = 1_000_000  # nodes and wire ends in one expanded diagram
