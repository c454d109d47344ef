"""What is the rate when failures are few?"""
