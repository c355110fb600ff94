#include "beamrig.h"

#include <string.h>

#define VERSION 1
#define LONGEST_RUN 254

enum kind { REQUEST, DONE, REFUSED, NO_SESSION, STALE, BUSY };
enum command { DESCRIBE = 1, OPEN, CLOSE, FEED };
enum header_offset { AT_KIND = 1, AT_COMMAND, AT_SESSION, AT_ID = 7, AT_CLOCK = 11, AT_PART = 15, AT_PARTS = 17 };
enum open_offset { AT_FORCE = 4, AT_SIGNATURE };

static const struct beamrig_board *board;
static uint32_t boot_id;
static uint32_t session_on_offer;

/* A request is unstuffed into this as it comes. Its reply is then built in its place, under the same header. */
static uint8_t frame[BEAMRIG_HEADER_BYTES + BEAMRIG_MAX_PAYLOAD + BEAMRIG_CRC_BYTES];
static uint8_t *const payload = frame + BEAMRIG_HEADER_BYTES;

static struct {
  size_t length;
  uint8_t left_in_run;
  bool zero_is_due;
  bool overflowed;
} input;

static struct {
  bool is_open;
  uint32_t number;
  uint32_t watchdog_ms;
  uint32_t heard_ms;
  size_t signature_length;
  uint8_t signature[BEAMRIG_MAX_SIGNATURE];
  uint32_t last_id;
  const char *last_refusal;
  struct beamrig_payload last_reply;
} session;

uint32_t beamrig_get(const uint8_t *bytes, size_t count) {
  uint32_t value = 0;
  while (count-- > 0) value = value << 8 | bytes[count];
  return value;
}

void beamrig_put(uint8_t *bytes, size_t count, uint32_t value) {
  for (size_t i = 0; i < count; i++, value >>= 8) bytes[i] = (uint8_t)value;
}

/* Bit by bit, since a table would take a kilobyte. */
static uint32_t crc32(const uint8_t *bytes, size_t count) {
  uint32_t crc = UINT32_MAX;
  for (size_t i = 0; i < count; i++) {
    crc ^= bytes[i];
    for (int bit = 0; bit < 8; bit++) crc = crc >> 1 ^ (crc & 1 ? UINT32_C(0xedb88320) : 0);
  }
  return ~crc;
}

static void send_frame(size_t payload_length) {
  size_t length = BEAMRIG_HEADER_BYTES + payload_length;
  beamrig_put(frame + length, BEAMRIG_CRC_BYTES, crc32(frame, length));
  length += BEAMRIG_CRC_BYTES;

  port_send(0);
  for (size_t at = 0; at <= length;) {
    size_t run = 0;
    while (run < LONGEST_RUN && at + run < length && frame[at + run] != 0) run++;
    port_send((uint8_t)(run + 1));
    for (size_t i = 0; i < run; i++) port_send(frame[at++]);
    if (run < LONGEST_RUN) at++; /* past the zero that the run's code stands for */
  }
  port_send(0);
}

/* The reply's payload is `head` and then `body`, in as many parts as it takes. */
static void reply_with(enum kind kind, const uint8_t *head, size_t head_length, const void *body, size_t body_length) {
  const size_t length = head_length + body_length;
  const size_t parts = length == 0 ? 1 : (length + BEAMRIG_MAX_PAYLOAD - 1) / BEAMRIG_MAX_PAYLOAD;
  frame[AT_KIND] = (uint8_t)kind;
  beamrig_put(frame + AT_PARTS, 2, (uint32_t)parts);
  for (size_t part = 0, at = 0; part < parts; part++) {
    size_t count = 0;
    for (; count < BEAMRIG_MAX_PAYLOAD && at < length; count++, at++) {
      payload[count] = at < head_length ? head[at] : ((const uint8_t *)body)[at - head_length];
    }
    beamrig_put(frame + AT_CLOCK, 4, port_now_ms());
    beamrig_put(frame + AT_PART, 2, (uint32_t)part);
    send_frame(count);
  }
}

static void reply(enum kind kind) { reply_with(kind, NULL, 0, NULL, 0); }

static void refuse(const char *reason) { reply_with(REFUSED, NULL, 0, reason, strlen(reason)); }

static void reply_no_session(void) {
  uint8_t head[4];
  beamrig_put(head, 4, boot_id);
  reply_with(NO_SESSION, head, sizeof head, NULL, 0);
}

static void reply_busy(uint32_t remaining_ms) {
  uint8_t head[4];
  beamrig_put(head, 4, remaining_ms);
  reply_with(BUSY, head, sizeof head, session.signature, session.signature_length);
}

static void describe(void) {
  uint8_t head[8];
  beamrig_put(head, 4, boot_id);
  beamrig_put(head + 4, 4, session_on_offer);
  reply_with(DONE, head, sizeof head, board->description, strlen(board->description));
}

/* The clock wraps, so half of its range counts as the past. */
static bool is_late(void) {
  const uint32_t past_ms = port_now_ms() - beamrig_get(frame + AT_CLOCK, 4);
  return past_ms > 0 && past_ms <= UINT32_MAX / 2;
}

static void open_session(uint32_t number, size_t length) {
  const uint8_t *signature = payload + AT_SIGNATURE;
  const size_t signature_length = length - AT_SIGNATURE;
  const uint32_t silent_ms = port_now_ms() - session.heard_ms;

  if (length < AT_SIGNATURE || signature_length > BEAMRIG_MAX_SIGNATURE) {
    refuse("the payload has the wrong length");
  } else if (session.is_open && number == session.number && signature_length == session.signature_length &&
             memcmp(signature, session.signature, signature_length) == 0) {
    session.heard_ms = port_now_ms();
    reply(DONE);
  } else if (session.is_open && silent_ms < session.watchdog_ms && !(payload[AT_FORCE] && number == session_on_offer)) {
    reply_busy(session.watchdog_ms - silent_ms);
  } else if (number != session_on_offer) {
    reply_no_session();
  } else if (is_late()) {
    reply(STALE);
  } else {
    memset(&session, 0, sizeof session);
    session.is_open = true;
    session.number = session_on_offer++;
    session.watchdog_ms = beamrig_get(payload, 4);
    session.heard_ms = port_now_ms();
    session.signature_length = signature_length;
    memcpy(session.signature, signature, signature_length);
    reply(DONE);
  }
}

static void execute_once(uint8_t command, size_t length) {
  const uint32_t id = beamrig_get(frame + AT_ID, 4);
  if (id != session.last_id) {
    if (id < session.last_id || is_late()) {
      reply(STALE);
      return;
    }
    session.last_id = id;
    session.last_reply.length = 0;
    session.last_refusal = board->execute(command, payload, length, &session.last_reply);
  }
  if (session.last_refusal) {
    refuse(session.last_refusal);
  } else {
    reply_with(DONE, NULL, 0, session.last_reply.bytes, session.last_reply.length);
  }
}

static void serve(size_t payload_length) {
  const uint8_t command = frame[AT_COMMAND];
  const uint32_t number = beamrig_get(frame + AT_SESSION, 4);

  if (command == DESCRIBE) {
    describe();
  } else if (command == OPEN) {
    open_session(number, payload_length);
  } else if (!session.is_open || number != session.number) {
    reply_no_session();
  } else if (command == CLOSE || command == FEED) {
    session.is_open = command == FEED;
    session.heard_ms = port_now_ms();
    reply(DONE);
  } else {
    execute_once(command, payload_length);
    session.heard_ms = port_now_ms();
  }
}

static bool is_sound_request(void) {
  if (input.overflowed || input.left_in_run > 0) return false;
  if (input.length < BEAMRIG_HEADER_BYTES + BEAMRIG_CRC_BYTES) return false;
  const size_t length = input.length - BEAMRIG_CRC_BYTES;
  return crc32(frame, length) == beamrig_get(frame + length, BEAMRIG_CRC_BYTES) && frame[0] == VERSION &&
         frame[AT_KIND] == REQUEST;
}

static void keep(uint8_t byte) {
  if (input.length < sizeof frame) {
    frame[input.length++] = byte;
  } else {
    input.overflowed = true;
  }
}

void beamrig_receive(uint8_t byte) {
  if (byte == 0) {
    if (is_sound_request()) serve(input.length - BEAMRIG_HEADER_BYTES - BEAMRIG_CRC_BYTES);
    memset(&input, 0, sizeof input);
  } else if (input.left_in_run > 0) {
    keep(byte);
    input.left_in_run--;
  } else {
    if (input.zero_is_due) keep(0);
    input.left_in_run = (uint8_t)(byte - 1);
    input.zero_is_due = input.left_in_run < LONGEST_RUN;
  }
}

void beamrig_start(const struct beamrig_board *this_board, uint32_t this_boot_id) {
  board = this_board;
  boot_id = session_on_offer = this_boot_id;
  board->start();
}
