#include "protocol/flash/packing.h"

#include <string.h>

#include "protocol/base/memory.h"

static const unsigned derivatives = MF_WANT(MF_Y_DERIVATIVE) | MF_WANT(MF_Y_CORRECTION) |
                                    MF_WANT(MF_DERIVATIVE) | MF_WANT(MF_CORRECTION);

typedef struct mf_packed_row {
    const void *numbers;
    bool uniform; /* one double stands for all cells */
    bool single;  /* its numbers have single precision */
    bool narrow;  /* and are stored so */
} packed_row;

/* In doubles. */
static size_t length_of(const packed_row *row, size_t count)
{
    if (row->uniform)
        return 1;
    return row->single ? (count + 1) / 2 : count;
}

static void list_rows(mf_unpacker *list, const mf_fluid_info *fluid, unsigned arrays,
                      const mf_batch *batch)
{
    list->arrays = arrays;
    list->n_rows = mf_cell_bytes(fluid, arrays) / sizeof(double);
    list->rows = mf_grow(list->rows, &list->row_capacity, list->n_rows, sizeof *list->rows);
    size_t next = 0;
    for (mf_array array = 0; array < MF_ARRAYS; array++) {
        const double *numbers = batch->array[array];
        size_t n_rows = arrays & MF_WANT(array) ? mf_array_rows(fluid, array) : 0;
        list->first_row[array] = next;
        for (size_t row = 0; row < n_rows; row++)
            list->rows[next++] =
                (packed_row){.numbers = numbers ? numbers + row * batch->count : NULL,
                             .single = (derivatives & MF_WANT(array)) != 0};
    }
}

static bool is_uniform(const unsigned char *bytes, size_t count)
{
    return memcmp(bytes, bytes + sizeof(double), (count - 1) * sizeof(double)) == 0;
}

static void write_row(const packed_row *row, size_t count, void *place)
{
    const double *numbers = row->numbers;
    if (row->uniform || !row->single) {
        memcpy(place, numbers, length_of(row, count) * sizeof(double));
        return;
    }
    float *narrow = place;
    for (size_t cell = 0; cell < count; cell++)
        narrow[cell] = (float)numbers[cell];
    if (count % 2)
        narrow[count] = 0;
}

void mf_packed_add(mf_message *message, const mf_fluid_info *fluid, unsigned arrays,
                   const mf_batch *batch)
{
    mf_unpacker list = {0};
    list_rows(&list, fluid, arrays, batch);
    char *forms = mf_alloc(list.n_rows + 1, 1);
    size_t length = 0;
    for (size_t i = 0; i < list.n_rows; i++) {
        list.rows[i].uniform = is_uniform(list.rows[i].numbers, batch->count);
        forms[i] = list.rows[i].uniform ? 'u' : 'v';
        length += length_of(&list.rows[i], batch->count);
    }
    mf_put(message->header, "packed", mf_value_text(forms));
    double *place = mf_message_add_doubles(message, length);
    for (size_t i = 0; i < list.n_rows; i++) {
        write_row(&list.rows[i], batch->count, place);
        place += length_of(&list.rows[i], batch->count);
    }
    free(forms);
    mf_unpacker_free(&list);
}

static bool find_rows(mf_unpacker *unpacker, mf_message *message, size_t count, mf_error *error)
{
    const char *forms = mf_find_text(message->header, "packed", "");
    if (strspn(forms, "uv") != unpacker->n_rows || forms[unpacker->n_rows])
        return mf_fail(error, MF_FAILED, "'packed' must have u or v for each of %zu rows",
                       unpacker->n_rows);
    size_t length = 0;
    for (size_t i = 0; i < unpacker->n_rows; i++) {
        packed_row *row = &unpacker->rows[i];
        row->uniform = forms[i] == 'u';
        row->narrow = row->single && !row->uniform;
        length += length_of(row, count);
    }
    const double *place = message->n_frames == 1 ? mf_message_doubles(message, 0, length) : NULL;
    if (!place)
        return mf_fail(error, MF_FAILED, "these packed rows take one frame of %zu bytes",
                       length * sizeof(double));
    for (size_t i = 0; i < unpacker->n_rows; i++) {
        unpacker->rows[i].numbers = place;
        place += length_of(&unpacker->rows[i], count);
    }
    return true;
}

bool mf_unpacker_open(mf_unpacker *unpacker, mf_message *message, const mf_fluid_info *fluid,
                      unsigned arrays, size_t count, mf_error *error)
{
    mf_batch plain = {.count = count};
    bool packed = mf_find(message->header, "packed") != NULL;
    if (!packed && !mf_arrays_read(message, fluid, arrays, arrays, &plain, error))
        return false;
    list_rows(unpacker, fluid, arrays, &plain);
    return !packed || find_rows(unpacker, message, count, error);
}

static void read_row(const packed_row *row, size_t first, size_t count, double *restrict into)
{
    const double *wide = row->numbers;
    const float *narrow = row->numbers;
    if (row->uniform) {
        double number = row->single ? (float)*wide : *wide;
        for (size_t cell = 0; cell < count; cell++)
            into[cell] = number;
    } else if (row->narrow) {
        for (size_t cell = 0; cell < count; cell++)
            into[cell] = narrow[first + cell];
    } else if (row->single) {
        for (size_t cell = 0; cell < count; cell++)
            into[cell] = (float)wide[first + cell];
    } else {
        memcpy(into, wide + first, count * sizeof *into);
    }
}

mf_batch mf_unpack(mf_unpacker *unpacker, size_t first, size_t count)
{
    unpacker->numbers = mf_grow(unpacker->numbers, &unpacker->number_capacity,
                                unpacker->n_rows * count, sizeof(double));
    for (size_t i = 0; i < unpacker->n_rows; i++)
        read_row(&unpacker->rows[i], first, count, unpacker->numbers + i * count);
    mf_batch piece = {.count = count};
    for (mf_array array = 0; array < MF_ARRAYS; array++)
        if (unpacker->arrays & MF_WANT(array))
            piece.array[array] = unpacker->numbers + unpacker->first_row[array] * count;
    return piece;
}

void mf_unpacker_free(mf_unpacker *unpacker)
{
    free(unpacker->rows);
    free(unpacker->numbers);
}
