// The port to an Arduino with an EEPROM, such as an Uno or a Mega, whose pins drive 74HC595 shift registers.
#include <EEPROM.h>

#include "beamrig.h"

const beamrig_board &BOARD = surface_board;  // or shifter_board, or array_board
const uint8_t DATA_PIN = 11;
const uint8_t CLOCK_PIN = 13;
const uint8_t LATCH_PIN = 10;
const uint8_t I_PIN = A0;
const uint8_t Q_PIN = A1;

// Each start offers session numbers from its boot id upwards, so two starts' ids must lie far apart.
const uint32_t BOOT_ID_STEP = 0x9e3779b9;

uint32_t port_now_ms() { return millis(); }

void port_send(uint8_t byte) { Serial.write(byte); }

void port_latch(const uint8_t *bytes, size_t count) {
  for (size_t i = 0; i < count; i++) shiftOut(DATA_PIN, CLOCK_PIN, MSBFIRST, bytes[i]);
  digitalWrite(LATCH_PIN, HIGH);
  digitalWrite(LATCH_PIN, LOW);
}

// Both inputs rest at half of the supply. Q is converted about 0.1 ms after I.
void port_convert(int16_t iq[2]) {
  iq[0] = analogRead(I_PIN) - 512;
  iq[1] = analogRead(Q_PIN) - 512;
}

void setup() {
  pinMode(DATA_PIN, OUTPUT);
  pinMode(CLOCK_PIN, OUTPUT);
  pinMode(LATCH_PIN, OUTPUT);
  Serial.begin(115200);

  uint32_t bootId;
  EEPROM.get(0, bootId);
  bootId += BOOT_ID_STEP;
  EEPROM.put(0, bootId);
  beamrig_start(&BOARD, bootId);
}

void loop() {
  while (Serial.available() > 0) beamrig_receive(Serial.read());
}
