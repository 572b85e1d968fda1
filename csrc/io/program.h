// Finds routines at run time, in the running program or in a library.
#ifndef IMPEXP_IO_PROGRAM_H
#define IMPEXP_IO_PROGRAM_H

// The program, as a library that need not be closed. NULL if it cannot be searched.
void *program_open(void);

// NULL if the library exports no such name.
void *program_address(void *library, const char *name);

#endif
