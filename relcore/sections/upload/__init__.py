"""What is in my file, and was it understood?"""
