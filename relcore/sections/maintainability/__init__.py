"""How long do repairs take, and why?"""
