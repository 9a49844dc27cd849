// linbox TASK METHOD P FILE: LinBox's solvers. See ../README.md.
#include "linbox.h"

#include <random>

#include <linbox/util/error.h>

extern "C" void openblas_set_num_threads(int);

static void run(Job job)
{
	// LinBox's rank over Z is the rank mod one random prime, but in 1.7.0 it does not
	// link for Wiedemann or sparse elimination. Take the same step here.
	if (job.p == 0 && job.task == "rank") {
		unsigned long low = job.method == "dense" ? 1ul << 22 : 1ul << 30;
		job.p = (uint64_t)(low + std::random_device()() % (low / 2));
		mpz_nextprime(job.p.get_mpz(), job.p.get_mpz());
	}
	bool poly = job.task == "minpoly" || job.task == "charpoly";
	if (job.task == "solve") {
		if (job.p != 0)
			die("solve", "only over the integers");
		run_zsolve(job);
	} else if (job.method.rfind("crt-", 0) == 0) {
		if (job.p != 0 || job.task != "det")
			die(job.method.c_str(), "only for det over the integers");
		run_crt(job);
	} else if (job.p == 0) {
		poly ? run_zpoly(job) : run_zdet(job);
	} else if (job.method == "dense" || (poly && job.method == "elimination")) {
		run_dense(job); // LinBox has no sparse elimination for polynomials
	} else if (job.p.bitsize() <= 31) {
		run_word(job);
	} else if (job.p.bitsize() <= 63) {
		run_wide(job);
	} else {
		run_big(job);
	}
}

int main(int argc, char **argv)
{
	if (argc != 5)
		die("usage", "linbox det|minpoly|charpoly|rank|solve "
		             "wiedemann|elimination|auto|dense|crt-wiedemann|crt-elimination P FILE");
	Job job;
	const std::string &t = job.task = argv[1], &m = job.method = argv[2];
	if (t != "det" && t != "minpoly" && t != "charpoly" && t != "rank" && t != "solve")
		die(argv[1], "unknown task");
	if (m != "wiedemann" && m != "elimination" && m != "auto" && m != "dense" &&
	    m != "crt-wiedemann" && m != "crt-elimination")
		die(argv[2], "unknown method");
	if (mpz_set_str(job.p.get_mpz(), argv[3], 10) || job.p < 0 ||
	    (job.p != 0 && !mpz_probab_prime_p(job.p.get_mpz(), 25)))
		die(argv[3], "P must be 0 or a prime");
	job.m = mtx_read(argv[4]);
	if (t != "rank" && job.m.rows != job.m.cols)
		die(argv[4], "matrix is not square");
	job.symmetric = !getenv("PEERS_NO_SYMMETRY") && mtx_is_symmetric(&job.m);
	if (!getenv("OPENBLAS_NUM_THREADS"))
		openblas_set_num_threads(1);
	try {
		run(job);
	} catch (const LinBox::LinboxError &e) {
		std::cerr << "LinBox: " << e << '\n';
		return 1;
	}
	return 0;
}
