"""Where do we lose most?"""
