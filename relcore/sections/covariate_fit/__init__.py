"""Which conditions change the failure rate?"""
