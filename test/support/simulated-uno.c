/*
 * Runs an ELF file on simavr's ATmega328P at 16 MHz, with its UART on a pseudo-terminal. It prints the terminal's path,
 * and then what a chain of shift registers on pins 11, 13 and 10 latches, in hexadecimal.
 */
#define _GNU_SOURCE
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <termios.h>
#include <time.h>
#include <unistd.h>

#include <avr_ioport.h>
#include <avr_uart.h>
#include <sim_avr.h>
#include <sim_elf.h>

#define CLOCK_HZ 16000000
/* Half of the timer's period, so that no tick of millis() is missed. */
#define SLICE_CYCLES 8192
/* A board that is only polling runs this much of each slice, which lets the simulation keep up with the wall clock. */
#define IDLE_CYCLES 400
#define BUSY_FOR_CYCLES (CLOCK_HZ / 50)

enum { LATCH_BIT = 2, DATA_BIT = 3, CLOCK_BIT = 5 };

static avr_t *avr;
static int terminal, uart_has_room = 1;
static avr_cycle_count_t busy_until;

static avr_irq_t *uart(int irq) { return avr_io_getirq(avr, AVR_IOCTL_UART_GETIRQ('0'), irq); }
static avr_irq_t *pin(int bit) { return avr_io_getirq(avr, AVR_IOCTL_IOPORT_GETIRQ('B'), bit); }

static void on_output(avr_irq_t *irq, uint32_t value, void *unused) {
  uint8_t byte = value;
  if (write(terminal, &byte, 1) == 1) busy_until = avr->cycle + BUSY_FOR_CYCLES;
}

static void on_flow(avr_irq_t *irq, uint32_t value, void *has_room) { uart_has_room = has_room != NULL; }

static void on_clock(avr_irq_t *irq, uint32_t high, void *unused) {
  static unsigned digit = 1;
  if (!high || irq->value) return;
  digit = 2 * digit + (pin(DATA_BIT)->value & 1);
  if (digit < 16) return;
  printf("%x", digit & 15);
  digit = 1;
}

static void on_latch(avr_irq_t *irq, uint32_t high, void *unused) {
  if (high && !irq->value) putchar('\n');
}

static double wall_cycles(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (now.tv_sec + 1e-9 * now.tv_nsec) * CLOCK_HZ;
}

static void open_terminal(void) {
  struct termios modes;
  terminal = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK);
  if (terminal < 0 || grantpt(terminal) || unlockpt(terminal) || tcgetattr(terminal, &modes)) exit(1);
  cfmakeraw(&modes);
  tcsetattr(terminal, TCSANOW, &modes);
  printf("port %s\n", ptsname(terminal));
}

int main(int argc, char **argv) {
  static elf_firmware_t firmware;
  uint32_t no_echo_or_sleep = 0;
  setvbuf(stdout, NULL, _IOLBF, 0);
  if (argc != 2 || elf_read_firmware(argv[1], &firmware)) return 1;
  firmware.frequency = CLOCK_HZ;
  avr = avr_make_mcu_by_name("atmega328p");
  avr_init(avr);
  avr_load_firmware(avr, &firmware);
  avr_ioctl(avr, AVR_IOCTL_UART_SET_FLAGS('0'), &no_echo_or_sleep);
  avr_irq_register_notify(uart(UART_IRQ_OUTPUT), on_output, NULL);
  avr_irq_register_notify(uart(UART_IRQ_OUT_XON), on_flow, avr);
  avr_irq_register_notify(uart(UART_IRQ_OUT_XOFF), on_flow, NULL);
  avr_irq_register_notify(pin(CLOCK_BIT), on_clock, NULL);
  avr_irq_register_notify(pin(LATCH_BIT), on_latch, NULL);
  open_terminal();

  busy_until = BUSY_FOR_CYCLES;
  for (double start = wall_cycles();; usleep(1000)) {
    while (avr->cycle < wall_cycles() - start) {
      avr_cycle_count_t first = avr->cycle, running = first < busy_until ? SLICE_CYCLES : IDLE_CYCLES;
      while (avr->cycle < first + running) {
        if (avr_run(avr) == cpu_Crashed) return 1;
      }
      avr->cycle += SLICE_CYCLES - running;
    }
    for (uint8_t byte; uart_has_room && read(terminal, &byte, 1) == 1; busy_until = avr->cycle + BUSY_FOR_CYCLES) {
      avr_raise_irq(uart(UART_IRQ_INPUT), byte);
    }
  }
}
