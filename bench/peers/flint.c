/* flint TASK METHOD P FILE: FLINT's dense routines. See ../README.md. */
#include "mtx.h"

#include <flint/fmpz.h>
#include <flint/fmpz_mat.h>
#include <flint/fmpz_poly.h>
#include <flint/nmod_mat.h>
#include <flint/nmod_poly.h>

static void modular(const char *task, mp_limb_t p, const mtx *m)
{
	nmod_mat_t a;
	nmod_poly_t f;
	fmpz_t v;
	nmod_mat_init(a, m->rows, m->cols, p);
	nmod_poly_init(f, p);
	fmpz_init(v);
	for (long k = 0; k < m->count; k++) {
		fmpz_set_si(v, m->entry[k].value);
		nmod_mat_entry(a, m->entry[k].row, m->entry[k].col) = fmpz_fdiv_ui(v, p);
	}
	double start = now();
	if (!strcmp(task, "det") || !strcmp(task, "rank")) {
		mp_limb_t r = !strcmp(task, "det") ? nmod_mat_det(a) : (mp_limb_t)nmod_mat_rank(a);
		report_seconds(start);
		printf("%lu\n", r);
		return;
	}
	if (!strcmp(task, "minpoly"))
		nmod_mat_minpoly(f, a);
	else
		nmod_mat_charpoly(f, a);
	report_seconds(start);
	for (long i = 0; i < nmod_poly_length(f); i++)
		printf("%s%lu", i ? " " : "", nmod_poly_get_coeff_ui(f, i));
	putchar('\n');
}

static void integral(const char *task, const mtx *m)
{
	fmpz_mat_t a;
	fmpz_poly_t f;
	fmpz_t r;
	fmpz_mat_init(a, m->rows, m->cols);
	fmpz_poly_init(f);
	fmpz_init(r);
	for (long k = 0; k < m->count; k++)
		fmpz_set_si(fmpz_mat_entry(a, m->entry[k].row, m->entry[k].col), m->entry[k].value);
	double start = now();
	if (!strcmp(task, "det"))
		fmpz_mat_det(r, a);
	else if (!strcmp(task, "rank"))
		fmpz_set_si(r, fmpz_mat_rank(a));
	else if (!strcmp(task, "minpoly"))
		fmpz_mat_minpoly(f, a);
	else
		fmpz_mat_charpoly(f, a);
	report_seconds(start);
	if (!strcmp(task, "det") || !strcmp(task, "rank"))
		fmpz_print(r);
	for (long i = 0; i < fmpz_poly_length(f); i++) {
		if (i)
			putchar(' ');
		fmpz_print(f->coeffs + i);
	}
	putchar('\n');
}

int main(int argc, char **argv)
{
	if (argc != 5)
		die("usage", "flint det|minpoly|charpoly|rank METHOD P FILE (METHOD is ignored)");
	const char *task = argv[1];
	if (strcmp(task, "det") && strcmp(task, "minpoly") && strcmp(task, "charpoly") &&
	    strcmp(task, "rank"))
		die(task, "unknown task");
	fmpz_t p;
	fmpz_init(p);
	if (fmpz_set_str(p, argv[3], 10) || fmpz_sgn(p) < 0 || !fmpz_abs_fits_ui(p) ||
	    !(fmpz_is_zero(p) || n_is_prime(fmpz_get_ui(p))))
		die(argv[3], "P must be 0 or a prime below 2^64");
	mtx m = mtx_read(argv[4]);
	if (strcmp(task, "rank") && m.rows != m.cols)
		die(argv[4], "matrix is not square");
	if (fmpz_is_zero(p))
		integral(task, &m);
	else
		modular(task, fmpz_get_ui(p), &m);
	return 0;
}
