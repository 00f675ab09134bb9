"""The continuous method: follow the Sun from day to day, on top of the joint calibration.

`algorithm_1` and `algorithm_2` are its versions. Both rest on `following`.
"""
