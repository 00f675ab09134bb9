"""The joint method: one fit of the daily Sun, each observer's slowly changing k, and the effect of seeing.

`algorithm_1` and `algorithm_2` are its versions. Both, and the continuous method, rest on `calibration`.
"""
