"""Removal plans that can be met: goals, floors and reviews, tried on the stock model's futures. In kg/ha."""
