from halving import half_of


def answer_probability(distance):
    return half_of(1 - 6 * distance)
