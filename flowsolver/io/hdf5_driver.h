/* An HDF5 file driver. The library cannot close a file after a failed write, so this driver never
 * tells it of one: it keeps the cause for the caller, and drops all later writes. */
#ifndef MF_HDF5_DRIVER_H
#define MF_HDF5_DRIVER_H

#include <hdf5.h>

typedef struct {
    int descriptor; /* of an empty file, open for reading and writing */
    int failure;    /* the first errno, or 0 */
} mf_hdf5_target;

/* Makes the file-access properties lead to `target`, which must outlive the file. Returns the
 * driver, for H5FDunregister once the file is closed. */
hid_t mf_hdf5_drive(hid_t access, mf_hdf5_target *target);

#endif
