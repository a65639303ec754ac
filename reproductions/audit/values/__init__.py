"""Printed and measured values: ranges, tolerances, when two agree, and the words of judgement."""
