/* The 64 bytes that open every ZeroMQ connection (ZMTP 3) and name its security mechanism. */
#ifndef MF_GREETING_H
#define MF_GREETING_H

typedef enum { MF_NO_GREETING, MF_KEYLESS, MF_CURVE } mf_mechanism;

/* Connects, reads the greeting and hangs up, all within 2 s. It greets in the mechanism `own`, so
 * that the other side learns of a mismatch too. */
mf_mechanism mf_greeting_exchange(void *context, const char *endpoint, mf_mechanism own);

#endif
