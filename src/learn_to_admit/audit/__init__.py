"""The audit: is our code right, do the frozen numbers come out again, and does the paper hold?"""
