"""How long does a part last?"""
