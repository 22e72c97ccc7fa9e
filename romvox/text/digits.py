from romvox.text.numbers.notation import roman_value as roman_value  # MOVED
