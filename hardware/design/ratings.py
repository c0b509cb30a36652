"""The parts' published figures. † marks one that is recalled or assumed, and not checked against a datasheet."""

# ADS131M04, TI SBAS890B, sections 6.3, 6.5 and 7.1: typical values, but for the supply currents.
REFERENCE_V = 1.2
HIGH_GAIN_HEADROOM_V = 1.8  # at gain 8 or more, inputs stay this far below AVDD
GAIN_1_INPUT_OHM = 300e3
INPUT_BIAS_A = 0.2e-6
INPUT_A_PER_V = 1e-6  # at gain 8 or more, of either sign
INPUT_OFFSET_A = 0.16e-6  # figure 4
OFFSET_V = 175e-6
OFFSET_DRIFT_V_PER_C = 0.3e-6
GAIN_ERROR = 0.001
GAIN_DRIFT_PER_C = 1e-6
NOISE_V_BY_RATE_HZ = {500: 0.57e-6, 1000: 0.77e-6, 2000: 1.00e-6, 4000: 1.20e-6}  # gain 32 to 128
SUPPLY_REJECTION_DB = 75.0  # of AVDD at DC; taken to hold at all frequencies
CONVERTER_ANALOG_A = 4.0e-3
CONVERTER_DIGITAL_A = 0.5e-3

# LP5907, TI SNVSA34E
EXCITATION_V = 2.5
ANALOG_V = 3.2
REGULATOR_TOLERANCE = 0.02
EXCITATION_REJECTION_DB = 60.0  # †
ANALOG_REJECTION_DB = 30.0  # † far below the published figure, as there is little headroom
REGULATOR_DROPOUT_V = 0.12  # at 250 mA, ten times the load here
REGULATOR_OWN_A = 0.1e-3  # †

# DRV5023AJ, TI SLIS151G
HALL_SUPPLY_A = 2.7e-3
HALL_LEAST_V = 2.5
HALL_OPERATE_MT = (3.0, 12.0)  # the lower one †
HALL_RELEASE_MT = (1.0, 5.0)  # the upper one †

# The Pico 2 W and its buck-boost converter †
LOGIC_V = 3.3
LOGIC_TOLERANCE = 0.03
LOGIC_EFFICIENCY = 0.85
LOGIC_RIPPLE_V = 0.01
LOGIC_LINE_REJECTION_DB = 20.0
PICO_FROM_CELL_A = (0.070, 0.110)

SWITCH_ON_OHM = 4.0  # †
SWITCH_ON_MAX_OHM = 10.0  # †
OSCILLATOR_A = 4.5e-3  # †
CLAMP_LEAKAGE_A = 10e-9  # † at most
CARD_BURST_A = 0.1  # †
CARD_MEAN_A = 0.015  # † logging three bridges
LED_DROP_V = 1.9  # †

CELL_AH = 2.2  # †
CELL_V = 3.7
CELL_FULL_V = 4.2
CELL_PATH_OHM = 0.6  # † the cell, its protection, F1, Q1 and Q2

GAUGE_OHM = 350.0
GAUGE_FACTOR = 2.1  # † each packet states its own
