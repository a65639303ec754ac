"""The bistable ranges of β1 in Fig. 7, with the digits that Sec. V gives them."""

PRINTED_RANGES = (("0.06", "0.09"), ("0.17", "0.20"), ("0.35", "0.365"))
PRINTED_ENDS = [float(end) for ends in PRINTED_RANGES for end in ends]
