"""How fieldwork is going."""
