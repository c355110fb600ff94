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

uint32_t port_now_ms(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (uint32_t)now.tv_sec * 1000 + (uint32_t)(now.tv_nsec / 1000000);
}

void port_send(uint8_t byte) { fputc(byte, line); }

void port_latch(const uint8_t *bytes, size_t count) {
  for (size_t i = 0; i < count; i++) printf("%02x", bytes[i]);
  printf("\n");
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
  const bool is_surface = argc == 2 && strcmp(argv[1], "surface") == 0;
  if (!is_surface && !(argc == 2 && strcmp(argv[1], "shifters") == 0)) {
    fprintf(stderr, "usage: %s surface|shifters\n", argv[0]);
    return 2;
  }
  const int terminal = open_line();
  if (terminal < 0 || !(line = fdopen(terminal, "w"))) {
    perror("no pseudo-terminal");
    return 1;
  }
  setvbuf(stdout, NULL, _IOLBF, 0);
  printf("%s\n", ptsname(terminal));
  beamrig_start(is_surface ? &surface_board : &shifter_board, (uint32_t)getpid() << 16 ^ port_now_ms());

  uint8_t bytes[256];
  for (ssize_t count; (count = read(terminal, bytes, sizeof bytes)) > 0; fflush(line)) {
    for (ssize_t i = 0; i < count; i++) beamrig_receive(bytes[i]);
  }
  return 0;
}
