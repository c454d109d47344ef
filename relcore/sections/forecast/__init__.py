"""What will fail next, and how many spares do we need?"""
