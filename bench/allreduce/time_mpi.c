// One worker of a measurement of Open MPI. See job.ts.
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { MOST_SIZES = 16 };

static void repeat(float *data, int count, int calls) {
  for (int call = 0; call < calls; call++) {
    MPI_Allreduce(MPI_IN_PLACE, data, count, MPI_FLOAT, MPI_SUM, MPI_COMM_WORLD);
  }
}

// The seconds of one call, on the clock and on the CPU.
static void measure(int bytes, int calls, double *seconds, double *cpu_seconds) {
  int workers, count = bytes / sizeof(float);
  MPI_Comm_size(MPI_COMM_WORLD, &workers);
  float *data = malloc(bytes);
  for (int i = 0; i < count; i++) data[i] = 1;
  repeat(data, count, 1);
  for (int i = 0; i < count; i++) {
    if (data[i] == workers) continue;
    fputs("The sum is wrong.\n", stderr);
    MPI_Abort(MPI_COMM_WORLD, 1);
  }
  memset(data, 0, bytes);
  repeat(data, count, calls);
  double started = MPI_Wtime();
  clock_t cpu_before = clock();
  repeat(data, count, calls);
  *seconds = (MPI_Wtime() - started) / calls;
  *cpu_seconds = (double)(clock() - cpu_before) / CLOCKS_PER_SEC / calls;
  free(data);
}

static void print_list(const char *name, const double *values, int count) {
  printf(", \"%s\": [", name);
  for (int i = 0; i < count; i++) printf("%s%g", i > 0 ? ", " : "", values[i]);
  printf("]");
}

int main(int argc, char **argv) {
  MPI_Init(&argc, &argv);
  double seconds[MOST_SIZES], cpu_seconds[MOST_SIZES];
  int rank, sizes = 0, bytes, calls, length;
  const char *job = argv[argc - 1];
  while (sizes < MOST_SIZES && sscanf(job, "%*[[,]%d,%d]%n", &bytes, &calls, &length) == 2) {
    measure(bytes, calls, &seconds[sizes], &cpu_seconds[sizes]);
    job += length;
    sizes++;
  }
  MPI_Allreduce(MPI_IN_PLACE, cpu_seconds, sizes, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  if (rank == 0) {
    printf("{\"version\": \"%d.%d.%d\"", OMPI_MAJOR_VERSION, OMPI_MINOR_VERSION,
           OMPI_RELEASE_VERSION);
    print_list("seconds", seconds, sizes);
    print_list("cpuSeconds", cpu_seconds, sizes);
    puts("}");
  }
  return MPI_Finalize();
}
