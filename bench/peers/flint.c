/* flint TASK METHOD P FILE: FLINT's dense routines. See ../README.md. */
#include "mtx.h"

#include <flint/fmpq.h>
#include <flint/fmpz.h>
#include <flint/fmpz_mat.h>
#include <flint/fmpz_poly.h>
#include <flint/nmod_mat.h>
#include <flint/nmod_poly.h>
#include <flint/ulong_extras.h>

/* Unlike mtx_read, this takes entries of any size. */
static void read_matrix(fmpz_mat_t a, const char *path)
{
	mtx_file in = mtx_open(path);
	fmpz_t v;
	long i, j;
	fmpz_init_set_ui(v, 1);
	fmpz_mat_init(a, in.rows, in.cols);
	while (in.listed--) {
		char *s = mtx_next(&in, &i, &j);
		if (!in.pattern && fmpz_set_str(v, s, 10))
			die(path, "expected an integer");
		fmpz_add(fmpz_mat_entry(a, i - 1, j - 1), fmpz_mat_entry(a, i - 1, j - 1), v);
		if (in.symmetric && i != j)
			fmpz_add(fmpz_mat_entry(a, j - 1, i - 1), fmpz_mat_entry(a, j - 1, i - 1), v);
	}
	mtx_close(&in);
}

static void modular(const char *task, ulong p, const fmpz_mat_t m)
{
	nmod_mat_t a;
	nmod_poly_t f;
	nmod_mat_init(a, fmpz_mat_nrows(m), fmpz_mat_ncols(m), p);
	nmod_poly_init(f, p);
	fmpz_mat_get_nmod_mat(a, m);
	double start = now();
	if (!strcmp(task, "det") || !strcmp(task, "rank")) {
		ulong r = !strcmp(task, "det") ? nmod_mat_det(a) : (ulong)nmod_mat_rank(a);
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

static void integral(const char *task, const fmpz_mat_t a)
{
	fmpz_poly_t f;
	fmpz_t r;
	fmpz_poly_init(f);
	fmpz_init(r);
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

/* Solves for a right side of ones, and prints the first entry. */
static void solve(const fmpz_mat_t a)
{
	fmpz_mat_t x, b;
	fmpz_t den;
	fmpq_t first;
	fmpz_mat_init(x, fmpz_mat_nrows(a), 1);
	fmpz_mat_init(b, fmpz_mat_nrows(a), 1);
	fmpz_init(den);
	fmpq_init(first);
	for (long i = 0; i < fmpz_mat_nrows(a); i++)
		fmpz_one(fmpz_mat_entry(b, i, 0));
	double start = now();
	if (!fmpz_mat_solve(x, den, a, b))
		die("solve", "the matrix is singular");
	report_seconds(start);
	fmpq_set_fmpz_frac(first, fmpz_mat_entry(x, 0, 0), den);
	fmpq_print(first);
	putchar('\n');
}

int main(int argc, char **argv)
{
	if (argc != 5)
		die("usage", "flint det|minpoly|charpoly|rank|solve METHOD P FILE (METHOD is ignored)");
	const char *task = argv[1];
	if (strcmp(task, "det") && strcmp(task, "minpoly") && strcmp(task, "charpoly") &&
	    strcmp(task, "rank") && strcmp(task, "solve"))
		die(task, "unknown task");
	fmpz_t p;
	fmpz_init(p);
	if (fmpz_set_str(p, argv[3], 10) || fmpz_sgn(p) < 0 || !fmpz_abs_fits_ui(p) ||
	    !(fmpz_is_zero(p) || n_is_prime(fmpz_get_ui(p))))
		die(argv[3], "P must be 0 or a prime below 2^64");
	fprintf(stderr, "version %d.%d\n", __FLINT_VERSION, __FLINT_VERSION_MINOR);
	fmpz_mat_t m;
	read_matrix(m, argv[4]);
	if (strcmp(task, "rank") && fmpz_mat_nrows(m) != fmpz_mat_ncols(m))
		die(argv[4], "matrix is not square");
	if (!strcmp(task, "solve") && !fmpz_is_zero(p))
		die(task, "only over the integers");
	if (!strcmp(task, "solve"))
		solve(m);
	else if (fmpz_is_zero(p))
		integral(task, m);
	else
		modular(task, fmpz_get_ui(p), m);
	return 0;
}
