/** How a job tells its tracker that it has ended. Only the first call counts. */
export interface Outcome {
  succeed(): void;
  fail(reason: string): void;
}
