/*
 * The baseline: one call of divsufsort() on the sequences of a FASTA file joined by zero bytes.
 * Only that call is timed. The library's linear, in-place checker then tests the suffix array.
 * Prints the call's times as JSON.
 */
#include <ctype.h>
#include <divsufsort.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <time.h>

static void require(int condition, const char *complaint) {
  if (condition) return;
  fprintf(stderr, "%s\n", complaint);
  exit(1);
}

static double seconds(clockid_t clock) {
  struct timespec now;
  clock_gettime(clock, &now);
  return now.tv_sec + now.tv_nsec / 1e9;
}

/* Upper-cases the sequences and ends each with a zero byte. The file starts with a header. */
static size_t read_joined(FILE *fasta, sauchar_t *text) {
  size_t length = 0;
  int in_header = 1;
  for (int byte; (byte = getc_unlocked(fasta)) != EOF;) {
    if (in_header) in_header = byte != '\n';
    else if ((in_header = byte == '>')) text[length++] = 0;
    else if (byte > ' ') text[length++] = toupper(byte);
  }
  text[length] = 0;
  return length + 1;
}

int main(int argc, char **argv) {
  require(argc == 2, "usage: baseline FASTA");
  FILE *fasta = fopen(argv[1], "rb");
  struct stat status;
  require(fasta && fstat(fileno(fasta), &status) == 0, "cannot read the input");
  sauchar_t *text = malloc(status.st_size + 1);
  require(text != NULL, "out of memory");
  size_t rows = read_joined(fasta, text);
  require(rows < INT32_MAX, "divsufsort() takes fewer than 2^31 symbols");
  saidx_t *suffixes = malloc(rows * sizeof *suffixes);
  require(suffixes != NULL, "out of memory");

  double wall = seconds(CLOCK_MONOTONIC), cpu = seconds(CLOCK_PROCESS_CPUTIME_ID);
  int result = divsufsort(text, suffixes, rows);
  wall = seconds(CLOCK_MONOTONIC) - wall;
  cpu = seconds(CLOCK_PROCESS_CPUTIME_ID) - cpu;

  int sorted = result == 0 && sufcheck(text, suffixes, rows, 0) == 0;
  printf("{\"rows\": %zu, \"sorted\": %s, \"wallSeconds\": %.6f, \"cpuSeconds\": %.6f}\n", rows,
         sorted ? "true" : "false", wall, cpu);
  return 0;
}
