/* Arithmetic on vectors of three entries. */
#ifndef MF_VECTOR_H
#define MF_VECTOR_H

static inline double mf_dot(const double a[3], const double b[3])
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

static inline void mf_subtract(const double a[3], const double b[3], double difference[3])
{
    for (int i = 0; i < 3; i++)
        difference[i] = a[i] - b[i];
}

static inline void mf_add_scaled(double sum[3], double factor, const double a[3])
{
    for (int i = 0; i < 3; i++)
        sum[i] += factor * a[i];
}

static inline void mf_cross(const double a[3], const double b[3], double product[3])
{
    product[0] = a[1] * b[2] - a[2] * b[1];
    product[1] = a[2] * b[0] - a[0] * b[2];
    product[2] = a[0] * b[1] - a[1] * b[0];
}

#endif
