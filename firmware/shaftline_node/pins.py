"""The Pico's GPIO numbers. A test holds them to the schematic."""

# The PIO program sets CS and SCLK as a pair, and reads DOUT, HALL_A, HALL_B and DRDY as a row.
ADC_CS = 1
ADC_SCLK = 2
ADC_DIN = 3
ADC_DOUT = 4
HALL_A = 5
HALL_B = 6
ADC_DRDY = 7
ADC_SYNC = 8
SHUNT = 9  # high closes every bridge's shunt
CARD_SCK = 10  # the microSD card is on SPI1
CARD_MOSI = 11
CARD_MISO = 12
CARD_CS = 13
STATUS_LED = 15
BATTERY = 26

BATTERY_DIVIDER = 2  # two equal resistors
