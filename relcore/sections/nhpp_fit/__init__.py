"""How does each failure mode change with age?"""
