/*
 * A claim is a read lock on one byte of /dev/zero. Every user can take one, it leaves no file
 * behind, and the kernel drops it however the process ends.
 */
#include "machine/claim.h"

#include <fcntl.h>

#define FIRST_BYTE 0x6c620000 /* "lb" */

int claims_open(void)
{
    return open("/dev/zero", O_RDONLY | O_CLOEXEC);
}

bool claim_cpus(int claims, const struct placement *placement, unsigned threads)
{
    bool shared = false;

    for (unsigned i = 0; i < placement->slot_count && (i < threads || !placement->pinned); i++) {
        struct flock claim = {
            .l_type = F_RDLCK, .l_start = FIRST_BYTE + (off_t)placement->slots[i].cpu, .l_len = 1};

        fcntl(claims, F_OFD_SETLK, &claim);
        claim.l_type = F_WRLCK;
        if (fcntl(claims, F_OFD_GETLK, &claim) == 0 && claim.l_type != F_UNLCK &&
            claim.l_start >= FIRST_BYTE)
            shared = true;
    }
    return shared;
}
