/*
 * The device's end of beamrig's native protocol (docs/protocol.md), in C99 with no heap and no floating point.
 * It suits boards that have nothing to switch off, such as phase shifters and surfaces.
 */
#ifndef BEAMRIG_H
#define BEAMRIG_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Of a request, and of a stored reply. At least 64, and enough for the board's state. */
#define BEAMRIG_MAX_PAYLOAD 96

#define BEAMRIG_HEADER_BYTES 19
#define BEAMRIG_CRC_BYTES 4
#define BEAMRIG_MAX_SIGNATURE 56

#define BEAMRIG_QUOTED(text) #text
#define BEAMRIG_TEXT(number) BEAMRIG_QUOTED(number)

/* A board's description, from three string literals. `roles` is JSON without its outer braces. */
#define BEAMRIG_DESCRIPTION(model, serial, roles)        \
  "{\"model\":\"" model "\",\"serial\":\"" serial "\","  \
  "\"maxPayloadBytes\":" BEAMRIG_TEXT(BEAMRIG_MAX_PAYLOAD) ",\"roles\":{" roles "}}"

struct beamrig_payload {
  size_t length;
  uint8_t bytes[BEAMRIG_MAX_PAYLOAD];
};

struct beamrig_board {
  const char *description;
  /* Puts the hardware in the state that a read reports at first. */
  void (*start)(void);
  /* Executes a command, and fills in `reply`, which starts empty. Returns NULL, or the reason for refusing. */
  const char *(*execute)(uint8_t command, const uint8_t *request, size_t length, struct beamrig_payload *reply);
};

/* Give each board a number of its own, by which a rig tells it from the others. */
#ifndef BOARD_SERIAL
#define BOARD_SERIAL 1
#endif

extern const struct beamrig_board array_board;
extern const struct beamrig_board shifter_board;
extern const struct beamrig_board surface_board;

/* `boot_id` must differ from one start to the next. */
void beamrig_start(const struct beamrig_board *board, uint32_t boot_id);

/* Takes the next byte from the line, and answers if it completes a request. Not for an interrupt handler. */
void beamrig_receive(uint8_t byte);

uint32_t beamrig_get(const uint8_t *bytes, size_t count);
void beamrig_put(uint8_t *bytes, size_t count, uint32_t value);

/* A port supplies these three. */

/* Milliseconds, modulo 2^32. */
uint32_t port_now_ms(void);
/* Sends one byte to the controller, and may wait for room. */
void port_send(uint8_t byte);
/* Shifts the bytes into the board's registers, top bit first, and then latches them all at once. */
void port_latch(const uint8_t *bytes, size_t count);

/* And this, for the array board: converts I and Q, as signed codes. */
void port_convert(int16_t iq[2]);

#ifdef __cplusplus
}
#endif

#endif
