/* A surface on a chain of shift registers. The rig's `wiring` says which element each bit reaches. */
#include <string.h>

#include "beamrig.h"

#define ROWS 16
#define COLUMNS 16
#define BITS 1

#define PATTERN_BYTES ((ROWS * COLUMNS * BITS + 7) / 8)
/* A read starts with the length and dwell of a running table, which this board does not have. */
#define TABLE_BYTES 8

#if TABLE_BYTES + PATTERN_BYTES > BEAMRIG_MAX_PAYLOAD
#error "Raise BEAMRIG_MAX_PAYLOAD to fit a pattern."
#endif

enum { READ_SURFACE = 0x40, SET_SURFACE };

static uint8_t pattern[PATTERN_BYTES];

static void latch(void) { port_latch(pattern, sizeof pattern); }

static const char *execute(uint8_t command, const uint8_t *request, size_t length, struct beamrig_payload *reply) {
  if (command == SET_SURFACE) {
    if (length != sizeof pattern) return "the pattern has the wrong length";
    memcpy(pattern, request, sizeof pattern);
    latch();
  } else if (command == READ_SURFACE) {
    memset(reply->bytes, 0, TABLE_BYTES);
    reply->length = TABLE_BYTES;
  } else {
    return "it has no such command";
  }
  memcpy(reply->bytes + reply->length, pattern, sizeof pattern);
  reply->length += sizeof pattern;
  return NULL;
}

const struct beamrig_board surface_board = {
    BEAMRIG_DESCRIPTION("Surface board", BEAMRIG_TEXT(BOARD_SERIAL),
                        "\"surface\":{\"rows\":" BEAMRIG_TEXT(ROWS) ",\"columns\":" BEAMRIG_TEXT(COLUMNS) ","
                        "\"bits\":" BEAMRIG_TEXT(BITS) ",\"absorbing\":false}"),
    latch,
    execute,
};
