/* Phase labelling. Among three phases, each keeps the label that it would have alone unless two
 * compete for it, so that a phase that appears or vanishes seldom relabels the rest. Oil and gas
 * are told apart by v/b, since a compressed gas can have a greater molar density than its oil. */
#include "flashservice/cubic/phase_names.h"

/* By mass: a hot oil can be mostly water by moles. */
static mf_real water_share(const mf_phase *phase, const mf_mixture *mixture)
{
    mf_real mass = mf_splat(0), water = mass;
    for (int i = 0; i < mf_nc(mixture); i++) {
        mf_real part = phase->x[i] * mixture->component[i].molar_mass;
        mass += part;
        if (i == mixture->aqueous_solvent)
            water = part;
    }
    return water / mass;
}

mf_real mf_name_lone_phase(const mf_phase *phase, const mf_mixture *mixture)
{
    int np = mf_np(mixture);
    mf_real liquid = mf_splat(0);
    if (np > 2)
        liquid = mf_only(water_share(phase, mixture) <= 0.5, mf_splat(MF_OILY));
    return mf_select(mf_phase_is_dense(phase), liquid, mf_splat(np - 1));
}

/* How many of the phases `among` come before the j-th, by rising key and then by index. */
static mf_real rank_among(const mf_real *key, const mf_mask *among, int count, int j)
{
    mf_real rank = mf_splat(0);
    for (int k = 0; k < count; k++)
        if (k != j)
            rank += mf_only(among[k] & (k < j ? key[k] <= key[j] : key[k] < key[j]), mf_splat(1));
    return rank;
}

static mf_real count_among(const mf_mask *among, int count)
{
    mf_real total = mf_splat(0);
    for (int j = 0; j < count; j++)
        total += mf_only(among[j], mf_splat(1));
    return total;
}

/* Marks the present phases other than the aqueous one. That is the liquid richest in water, if it
 * is mostly water by mass or if all three phases are present. */
static void set_aqueous_aside(mf_mask *rest, const mf_assemblage *assemblage,
                              const mf_real *reduced_volume, const mf_mixture *mixture)
{
    int count = assemblage->count;
    mf_real present = count_among(assemblage->present, count), dryness[MF_NP];
    mf_mask liquid[MF_NP];
    for (int j = 0; j < count; j++) {
        const mf_phase *phase = &assemblage->phases[j];
        mf_real rank = rank_among(reduced_volume, assemblage->present, count, j);
        liquid[j] = assemblage->present[j] & (mf_phase_is_dense(phase) | (rank + 1 < present));
        mf_real water = water_share(phase, mixture);
        dryness[j] = mf_select(water > 0, -water, reduced_volume[j]);
    }
    for (int j = 0; j < count; j++) {
        mf_mask wettest = liquid[j] & (rank_among(dryness, liquid, count, j) == 0);
        rest[j] = assemblage->present[j] & mf_not(wettest & ((dryness[j] < -0.5) | (present > 2)));
    }
}

void mf_name_phases(mf_real *names, const mf_assemblage *assemblage, const mf_mixture *mixture)
{
    int count = assemblage->count, np = mf_np(mixture);
    mf_real volume[MF_NP] = {0};
    mf_mask rest[MF_NP] = {0};
    for (int j = 0; j < count; j++) {
        const mf_phase *phase = &assemblage->phases[j];
        volume[j] = np > 2 || mixture->aqueous_solvent < 0 ? phase->Z * phase->inverse_B : phase->v;
        rest[j] = assemblage->present[j];
    }
    if (np > 2)
        set_aqueous_aside(rest, assemblage, volume, mixture);
    mf_mask pair = count_among(rest, count) > 1;
    for (int j = 0; j < count; j++) {
        mf_mask gas = mf_select_mask(pair, rank_among(volume, rest, count, j) > 0,
                                     mf_not(mf_phase_is_dense(&assemblage->phases[j])));
        names[j] = mf_only(rest[j], mf_select(gas, mf_splat(np - 1), mf_splat(np - 2)));
    }
}
