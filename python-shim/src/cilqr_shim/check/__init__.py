"""The dry check of a mapping: what would be sent and heard, and what is missing. It opens no bus."""
