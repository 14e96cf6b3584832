#include "flowsolver/model/curves/keys.h"

#include "protocol/base/memory.h"

/* The aqueous phase, or else the first that is not a gas. */
static int default_wetting_phase(const mf_fluid_info *fluid)
{
    int aqueous = mf_phase_with_role(fluid, MF_ROLE_AQUEOUS);
    return aqueous >= 0 ? aqueous : fluid->n_phases > 1 && fluid->role[0] == MF_ROLE_GAS;
}

int mf_read_wetting_phase(mf_value *section, const mf_fluid_info *fluid)
{
    mf_value *wetting = mf_get(section, "wetting");
    if (!wetting)
        return default_wetting_phase(fluid);
    const char *names[MF_MAX_PHASES + 1] = {0};
    for (int phase = 0; phase < fluid->n_phases; phase++)
        names[phase] = fluid->phases[phase];
    return mf_as_choice(wetting, names);
}

void mf_read_curve_table(mf_curve *curve, mf_value *table, mf_quantity quantity, mf_range range,
                         bool rises)
{
    size_t count = mf_as_list(table);
    if (count < 2) {
        mf_diagnose(table, "needs at least two rows of [saturation, value]");
        return;
    }
    mf_curve_row *rows = mf_alloc(count, sizeof *rows);
    for (size_t k = 0; k < count; k++) {
        mf_value *row = table->items[k];
        if (row->kind != MF_LIST || row->count != 2) {
            mf_diagnose(row, "expected [saturation, value]");
            rows[k] = (mf_curve_row){NAN, NAN};
            continue;
        }
        rows[k].s = mf_as_number(row->items[0], MF_UNITLESS, MF_FRACTION);
        rows[k].value = mf_as_number(row->items[1], quantity, range);
        if (k > 0 && rows[k].s <= rows[k - 1].s)
            mf_diagnose(table, "the saturations must rise, but %g follows %g", rows[k].s,
                        rows[k - 1].s);
        if (k > 0 && (rises ? 1 : -1) * (rows[k].value - rows[k - 1].value) < 0)
            mf_diagnose(table,
                        "the values may not %s as the phase's own saturation rises, but %g "
                        "follows %g",
                        rises ? "fall" : "rise", rows[k].value, rows[k - 1].value);
    }
    curve->shape = MF_CURVE_TABLE;
    curve->rows = rows;
    curve->n_rows = count;
}

void mf_read_full_at(mf_curve *curve, mf_value *full_at)
{
    if (!full_at)
        return;
    curve->full_at = mf_as_number(full_at, MF_UNITLESS, MF_FRACTION);
    if (curve->full_at <= curve->residual)
        mf_diagnose(full_at, "must be above the residual saturation, %g", curve->residual);
}

void mf_excuse_keys(mf_value *section)
{
    for (size_t k = 0; section && k < section->count; k++)
        section->items[k]->known = true;
}
