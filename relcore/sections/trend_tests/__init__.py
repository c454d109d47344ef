"""Is it getting worse?"""
