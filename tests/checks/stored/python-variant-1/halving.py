def half_of(number):
    return number / 2
