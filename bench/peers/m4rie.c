/* m4rie FILE: the rank over GF(2^8), with Conway's polynomial, by M4RIE's dense elimination. See ../README.md. */
#include "mtx.h"

#include <m4rie/m4rie.h>

int main(int argc, char **argv)
{
	if (argc != 2) {
		fputs("usage: m4rie FILE\n", stderr);
		return 2;
	}
	mtx m = mtx_read(argv[1]);
	mzed_t *a = mzed_init(gf2e_init(0x11d), m.rows, m.cols);
	for (long k = 0; k < m.count; k++)
		mzed_write_elem(a, m.entry[k].row, m.entry[k].col, m.entry[k].value);
	double start = now();
	int rank = mzed_echelonize(a, 0);
	report_seconds(start);
	printf("%d\n", rank);
	return 0;
}
