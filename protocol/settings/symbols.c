/* A unit is a product of symbols with whole powers. Spaces, "*", "." and "-" multiply; "/" divides
 * by all that follows up to the next "/", so "J/kg/K", "J/kg K" and "J/(kg K)" are the same. */
#include "protocol/settings/symbols.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "protocol/base/memory.h"

#define DAY 86400.0
#define YEAR (365.25 * DAY)
#define DARCY 9.869233e-13
#define CELSIUS "degC C celsius degcelsius centigrade oC"
#define FAHRENHEIT "degF F fahrenheit degfahrenheit oF"

/* Spellings are separated by spaces. Letter case matters only in those that start with '=', where
 * another case would be another unit. */
static const struct {
    const char *spellings;
    mf_unit unit;
} symbols[] = {
    {"m meter meters metre metres", {1, {1}}},
    {"km kilometer kilometers kilometre kilometres", {1e3, {1}}},
    {"cm", {1e-2, {1}}},
    {"=mm", {1e-3, {1}}},
    {"um micron microns", {1e-6, {1}}},
    {"ft foot feet", {0.3048, {1}}},
    {"in inch inches", {0.0254, {1}}},
    {"=D darcy darcys darcies", {DARCY, {2}}},
    {"mD mdarcy millidarcy millidarcys millidarcies", {1e-3 * DARCY, {2}}},
    {"uD microdarcy", {1e-6 * DARCY, {2}}},
    {"nD nanodarcy", {1e-9 * DARCY, {2}}},
    {"L liter liters litre litres", {1e-3, {3}}},
    {"=mL =ml cc", {1e-6, {3}}},
    {"kg", {1, {0, 1}}},
    {"=g", {1e-3, {0, 1}}},
    {"t tonne tonnes", {1e3, {0, 1}}},
    {"kt ktonne ktonnes kilotonne kilotonnes", {1e6, {0, 1}}},
    {"=Mt =Mtonne =Mtonnes megatonne megatonnes", {1e9, {0, 1}}},
    {"lb lbm lbs", {0.45359237, {0, 1}}},
    {"s sec secs second seconds", {1, {0, 0, 1}}},
    {"=ms", {1e-3, {0, 0, 1}}},
    {"min mins minute minutes", {60, {0, 0, 1}}},
    {"h hr hrs hour hours", {3600, {0, 0, 1}}},
    {"=d day days", {DAY, {0, 0, 1}}},
    {"wk week weeks", {7 * DAY, {0, 0, 1}}},
    {"month months", {YEAR / 12, {0, 0, 1}}},
    {"=a y yr yrs year years annum", {YEAR, {0, 0, 1}}},
    {"ka kyr", {1e3 * YEAR, {0, 0, 1}}},
    {"=Ma Myr", {1e6 * YEAR, {0, 0, 1}}},
    {"tph", {1e3 / 3600, {0, 1, -1}}},
    {"tpd", {1e3 / DAY, {0, 1, -1}}},
    {"ktpa", {1e6 / YEAR, {0, 1, -1}}},
    {"=Mtpa", {1e9 / YEAR, {0, 1, -1}}},
    {"mol mole moles", {1, {0, 0, 0, 1}}},
    {"kmol", {1e3, {0, 0, 0, 1}}},
    {"molal", {1, {0, -1, 0, 1}}},
    {"K kelvin degK " CELSIUS, {1, {0, 0, 0, 0, 1}}},
    {FAHRENHEIT, {1 / 1.8, {0, 0, 0, 0, 1}}},
    {"=B", {1, {0, 0, 0, 0, 0, 1}}},
    {"=kB =KB", {1e3, {0, 0, 0, 0, 0, 1}}},
    {"=MB", {1e6, {0, 0, 0, 0, 0, 1}}},
    {"=GB", {1e9, {0, 0, 0, 0, 0, 1}}},
    {"Pa pascal pascals", {1, {-1, 1, -2}}},
    {"uPa", {1e-6, {-1, 1, -2}}},
    {"=mPa", {1e-3, {-1, 1, -2}}},
    {"hPa =mbar", {1e2, {-1, 1, -2}}},
    {"kPa kPaa", {1e3, {-1, 1, -2}}},
    {"MPa MPaa megapascal megapascals", {1e6, {-1, 1, -2}}},
    {"GPa", {1e9, {-1, 1, -2}}},
    {"bar bars bara barsa", {1e5, {-1, 1, -2}}},
    {"kbar", {1e8, {-1, 1, -2}}},
    {"atm", {101325, {-1, 1, -2}}},
    {"psi psia", {6894.757293168361, {-1, 1, -2}}},
    {"Pas", {1, {-1, 1, -1}}},
    {"cP centipoise mPas", {1e-3, {-1, 1, -1}}},
    {"poise", {0.1, {-1, 1, -1}}},
    {"J", {1, {2, 1, -2}}},
    {"kJ", {1e3, {2, 1, -2}}},
    {"=MJ", {1e6, {2, 1, -2}}},
    {"Btu", {1055.05585262, {2, 1, -2}}},
    {"W watt watts", {1, {2, 1, -3}}},
    {"=mW", {1e-3, {2, 1, -3}}},
    {"kW", {1e3, {2, 1, -3}}},
    {"=MW =MWt =MWth", {1e6, {2, 1, -3}}},
    {"GW", {1e9, {2, 1, -3}}},
    /* In "W/mK" and "J/kgK". Nobody gives a reservoir's temperature in millikelvin. */
    {"=mK", {1, {1, 0, 0, 0, 1}}},
    {"kgK", {1, {0, 1, 0, 0, 1}}},
    {"molK", {1, {0, 0, 0, 1, 1}}},
};

/* The first that matches counts, in any letter case. */
static const char *const phrases[][2] = {{"\u00a0", " "},
                                         {"\u202f", " "},
                                         {"\u2009", " "},
                                         {"\t", " "},
                                         {"° ", "deg"},
                                         {"°", "deg"},
                                         {"º ", "deg"},
                                         {"º", "deg"},
                                         {"˚", "deg"},
                                         {"℃", "degC"},
                                         {"℉", "degF"},
                                         {"degrees ", "deg"},
                                         {"degree ", "deg"},
                                         {"deg. ", "deg"},
                                         {"deg ", "deg"},
                                         {"deg_", "deg"},
                                         {"\u00b5", "u"},
                                         {"\u03bc", "u"},
                                         {"\u212a", "K"},
                                         {"·", " "},
                                         {"⋅", " "},
                                         {"¹", "1"},
                                         {"²", "2"},
                                         {"³", "3"},
                                         {"⁻", "-"},
                                         {"\u2212", "-"},
                                         {"**", "^"},
                                         {" per ", "/"},
                                         {" (a)", ""},
                                         {"(a)", ""},
                                         {"(abs)", ""},
                                         {" absolute", ""},
                                         {" abs", ""},
                                         {" (g)", " gauge"},
                                         {"(g)", " gauge"},
                                         {"metric tonne", "tonne"},
                                         {"metric ton", "tonne"}};

void mf_unit_spell_plainly(const char *text, char plain[MF_UNIT_TEXT_SIZE])
{
    size_t length = 0;
    *plain = '\0';
    while (*text && length + 1 < MF_UNIT_TEXT_SIZE) {
        char letter[] = {*text, '\0'};
        const char *put = letter;
        size_t taken = 1;
        for (size_t k = 0; k < MF_COUNT(phrases) && put == letter; k++)
            if (tolower((unsigned char)*text) == (unsigned char)*phrases[k][0] &&
                strncasecmp(text, phrases[k][0], strlen(phrases[k][0])) == 0) {
                put = phrases[k][1];
                taken = strlen(phrases[k][0]);
            }
        for (put += length ? 0 : strspn(put, " "); *put && length + 1 < MF_UNIT_TEXT_SIZE; put++)
            plain[length++] = *put;
        text += taken;
    }
    while (length > 0 && plain[length - 1] == ' ')
        length--;
    plain[length] = '\0';
}

static bool is_among(const char *spellings, const char *word, size_t length)
{
    while (*spellings) {
        bool exact = *spellings == '=';
        spellings += exact;
        size_t span = strcspn(spellings, " ");
        if (span == length && (exact ? strncmp : strncasecmp)(spellings, word, length) == 0)
            return true;
        spellings += span + (spellings[span] == ' ');
    }
    return false;
}

static size_t word_length(const char *text)
{
    size_t length = 0;
    while (isalpha((unsigned char)text[length]))
        length++;
    return length;
}

/* Reads one symbol and its power at `*text`, and multiplies `product` by it. */
static bool read_symbol(const char **text, int sign, mf_unit *product)
{
    size_t length = word_length(*text), found = 0;
    while (found < MF_COUNT(symbols) && !is_among(symbols[found].spellings, *text, length))
        found++;
    if (found == MF_COUNT(symbols))
        return false;

    const char *at = *text + length;
    at += at[0] == '-' && isalpha((unsigned char)at[1]); /* as in "W/m-K" */
    bool raised = *at == '^' || *at == '-';
    at += *at == '^';
    int power = *at == '-' ? -sign : sign;
    at += *at == '-';
    if (isdigit((unsigned char)*at))
        power *= *at++ - '0';
    else if (raised)
        return false;
    *text = at;

    const mf_unit *symbol = &symbols[found].unit;
    for (int i = 0; i < abs(power); i++)
        product->factor =
            power > 0 ? product->factor * symbol->factor : product->factor / symbol->factor;
    for (int i = 0; i < MF_UNIT_BASES; i++)
        product->power[i] += power * symbol->power[i];
    return true;
}

bool mf_unit_read(const char *text, mf_unit *product)
{
    *product = (mf_unit){.factor = 1};
    int sign = 1;
    bool bracketed = false, awaits_symbol = false;
    text += strncmp(text, "1/", 2) == 0;
    while (*text) {
        if (*text == '/' && !bracketed && !awaits_symbol) {
            sign = -1;
            awaits_symbol = true;
        } else if (*text == (bracketed ? ')' : '(')) {
            bracketed = !bracketed;
        } else if (!strchr(" *.", *text)) {
            if (!read_symbol(&text, sign, product))
                return false;
            awaits_symbol = false;
            continue;
        }
        text++;
    }
    return !bracketed && !awaits_symbol;
}

bool mf_unit_to_kelvin(const char *text, double number, double *kelvin)
{
    if (is_among(CELSIUS, text, strlen(text)))
        *kelvin = number + 273.15;
    else if (is_among(FAHRENHEIT, text, strlen(text)))
        *kelvin = (number + 459.67) / 1.8;
    else
        return false;
    return true;
}

const char *mf_unit_objection(const char *text)
{
    static const char *const objections[][2] = {
        {"barg psig kPag MPag atmg gauge",
         "is a gauge pressure: add the atmosphere's, and give the absolute pressure"},
        {"ton tons kton ktons Mton Mtons =MT =mt =MTPA =mtpa",
         "may mean several tons: write t, kt or Mt, which are 1e3, 1e6 and 1e9 kg"},
        {"bbl stb scf Mscf MMscf MMscfd Sm Nm",
         "is a volume at some standard state: give a mass or an amount, such as kg/s or mol/s"}};
    for (; *text; text += word_length(text) ? word_length(text) : 1)
        for (size_t k = 0; k < MF_COUNT(objections); k++)
            if (is_among(objections[k][0], text, word_length(text)))
                return objections[k][1];
    return NULL;
}
