#include "flowsolver/io/hdf5_driver.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>
#if H5_VERSION_GE(1, 13, 0)
#include <H5FDdevelop.h>
#endif

#include "protocol/base/memory.h"

typedef struct {
    H5FD_t base;
    mf_hdf5_target *target;
    haddr_t end; /* of the room that HDF5 has taken */
} open_file;

static H5FD_t *open_target(const char *name, unsigned flags, hid_t access, haddr_t largest)
{
    (void)name, (void)flags, (void)largest;
    open_file *file = mf_alloc(1, sizeof *file);
    file->target = *(mf_hdf5_target *const *)H5Pget_driver_info(access);
    return &file->base;
}

static herr_t close_target(H5FD_t *file)
{
    free(file);
    return 0;
}

static haddr_t get_end(const H5FD_t *file, H5FD_mem_t kind)
{
    (void)kind;
    return ((const open_file *)file)->end;
}

static herr_t set_end(H5FD_t *file, H5FD_mem_t kind, haddr_t end)
{
    (void)kind;
    ((open_file *)file)->end = end;
    return 0;
}

static herr_t read_bytes(H5FD_t *file, H5FD_mem_t kind, hid_t transfer, haddr_t place, size_t size,
                         void *bytes)
{
    (void)kind, (void)transfer;
    mf_hdf5_target *target = ((open_file *)file)->target;
    memset(bytes, 0, size);
    if (pread(target->descriptor, bytes, size, (off_t)place) < 0 && !target->failure)
        target->failure = errno;
    return 0;
}

static herr_t write_bytes(H5FD_t *file, H5FD_mem_t kind, hid_t transfer, haddr_t place, size_t size,
                          const void *bytes)
{
    (void)kind, (void)transfer;
    mf_hdf5_target *target = ((open_file *)file)->target;
    for (size_t done = 0; done < size && !target->failure;) {
        ssize_t written = pwrite(target->descriptor, (const char *)bytes + done, size - done,
                                 (off_t)(place + done));
        if (written >= 0)
            done += (size_t)written;
        else if (errno != EINTR)
            target->failure = errno;
    }
    return 0;
}

static herr_t cut_to_end(H5FD_t *base, hid_t transfer, hbool_t closing)
{
    (void)transfer, (void)closing;
    const open_file *file = (const open_file *)base;
    if (!file->target->failure && ftruncate(file->target->descriptor, (off_t)file->end) != 0)
        file->target->failure = errno;
    return 0;
}

static const H5FD_class_t functions = {
#if H5_VERSION_GE(1, 13, 2)
    .version = H5FD_CLASS_VERSION,
    .value = 511, /* the last of those that are not handed out */
#endif
    .name = "mofette",
    .maxaddr = INT64_MAX,
    .fc_degree = H5F_CLOSE_STRONG,
    .fapl_size = sizeof(mf_hdf5_target *),
    .open = open_target,
    .close = close_target,
    .get_eoa = get_end,
    .set_eoa = set_end,
    .get_eof = get_end,
    .read = read_bytes,
    .write = write_bytes,
    .truncate = cut_to_end,
    .fl_map = H5FD_FLMAP_DICHOTOMY};

hid_t mf_hdf5_drive(hid_t access, mf_hdf5_target *target)
{
    hid_t driver = H5FDregister(&functions);
    H5Pset_driver(access, driver, (const void *)&target);
    return driver;
}
