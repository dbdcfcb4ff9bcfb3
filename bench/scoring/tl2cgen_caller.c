// Scores one row a call with tl2cgen's code, and prints the seconds that it took.
// tl2cgen_caller ROWS_FILE ROWS WARM_UP_ROWS RESULTS_FILE
#include <time.h>

#include "header.h"

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec + time.tv_nsec / 1e9;
}

static void score(const float *values, size_t rows, float *results) {
  const size_t features = get_num_feature();
  union Entry entries[features];
  for (size_t row = 0; row < rows; row++) {
    // No value is missing, so the copy needs no test.
    memcpy(entries, values + row * features, sizeof entries);
    results[row] = 0;
    predict(entries, 0, results + row);
  }
}

static void require(int succeeded, const char *path) {
  if (succeeded) return;
  fprintf(stderr, "Cannot read or write all of %s.\n", path);
  exit(1);
}

int main(int argc, char **argv) {
  if (argc != 5) return 2;
  const size_t rows = atol(argv[2]), count = rows * get_num_feature();
  float *values = malloc(count * sizeof(float)), *results = malloc(rows * sizeof(float));
  FILE *input = fopen(argv[1], "rb");
  require(input && fread(values, sizeof(float), count, input) == count, argv[1]);

  score(values, atol(argv[3]), results);
  const double started = now();
  score(values, rows, results);
  printf("%.9f\n", now() - started);

  FILE *output = fopen(argv[4], "wb");
  require(output && fwrite(results, sizeof(float), rows, output) == rows, argv[4]);
  require(fclose(output) == 0, argv[4]);
}
