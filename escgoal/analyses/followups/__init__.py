"""What is asked once there is a fit: would it differ on other data or assumptions, and what would a goal do?"""
