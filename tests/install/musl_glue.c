/* Bun for musl needs libstdc++, and Debian has only glibc's. This is what that one asks of glibc
   and musl lacks. Bun calls none of the functions that trap. */
char __libc_single_threaded, __cpu_model[16];
void __cpu_indicator_init(void) {}
int _dl_find_object(void) { return -1; }
void arc4random(void) { __builtin_trap(); }
void __strftime_l(void) { __builtin_trap(); }
void __cxa_thread_atexit_impl(void) { __builtin_trap(); }
