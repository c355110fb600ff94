/*
 * The port to a POSIX host, for trying the firmware with no board. It prints the path of a pseudo-terminal that stands
 * for the board's serial port, and then each latch in hexadecimal.
 *
 *   cc -o board *.c host/main.c && ./board surface
 */
#define _XOPEN_SOURCE 600

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <termios.h>
#include <time.h>
#include <unistd.h>

#include "../beamrig.h"

static FILE *line;
static uint8_t latched[2];

uint32_t port_now_ms(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (uint32_t)now.tv_sec * 1000 + (uint32_t)(now.tv_nsec / 1000000);
}

void port_send(uint8_t byte) { fputc(byte, line); }

void port_latch(const uint8_t *bytes, size_t count) {
  for (size_t i = 0; i < count; i++) printf("%02x", bytes[i]);
  printf("\n");
  memcpy(latched, bytes, count < sizeof latched ? count : sizeof latched);
}

/* There is no signal, so I and Q show the first two registers. */
void port_convert(int16_t iq[2]) {
  iq[0] = latched[0];
  iq[1] = latched[1];
}

static const struct beamrig_board *board_named(const char *name) {
  if (strcmp(name, "surface") == 0) return &surface_board;
  if (strcmp(name, "shifters") == 0) return &shifter_board;
  return strcmp(name, "array") == 0 ? &array_board : NULL;
}

/* The far end stays open here too, so that the line outlives each controller. */
static int open_line(void) {
  struct termios settings;
  const int near = posix_openpt(O_RDWR | O_NOCTTY);
  if (near < 0 || grantpt(near) != 0 || unlockpt(near) != 0) return -1;
  const int far = open(ptsname(near), O_RDWR | O_NOCTTY);
  if (far < 0 || tcgetattr(far, &settings) != 0) return -1;
  settings.c_iflag = settings.c_oflag = settings.c_lflag = 0;
  return tcsetattr(far, TCSANOW, &settings) == 0 ? near : -1;
}

int main(int argc, char **argv) {
  const struct beamrig_board *board = argc == 2 ? board_named(argv[1]) : NULL;
  if (!board) {
    fprintf(stderr, "usage: %s surface|shifters|array\n", argv[0]);
    return 2;
  }
  const int terminal = open_line();
  if (terminal < 0 || !(line = fdopen(terminal, "w"))) {
    perror("no pseudo-terminal");
    return 1;
  }
  setvbuf(stdout, NULL, _IOLBF, 0);
  printf("%s\n", ptsname(terminal));
  beamrig_start(board, (uint32_t)getpid() << 16 ^ port_now_ms());

  uint8_t bytes[256];
  for (ssize_t count; (count = read(terminal, bytes, sizeof bytes)) > 0; fflush(line)) {
    for (ssize_t i = 0; i < count; i++) beamrig_receive(bytes[i]);
  }
  return 0;
}
