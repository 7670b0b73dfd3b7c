"""All that the verdict `proved` trusts, and nothing else.

A mistake outside this package can lose a proof. It cannot fake one.
"""
