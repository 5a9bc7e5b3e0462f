"""The gate: from files and names to final verdicts. `verdicts` alone says `proved`."""
