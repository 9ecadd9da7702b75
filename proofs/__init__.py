"""The claims, their certificates, the checker and the citable constants."""
