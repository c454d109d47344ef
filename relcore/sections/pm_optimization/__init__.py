"""When should we replace, and what if costs change?"""
