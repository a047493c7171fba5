package handlers

func init() {
	designRoutes(
		get("/reviews", mayView, listReviews),
		post("/reviews", mayReview, openReview),
		get("/reviews/show", mayView, showReview).takes(searching),
		post("/reviews/decide", mayReview, decideReview),
		get("/reviews/close", mayReview, confirmCloseReview).takes(comparing),
		post("/reviews/close", mayReview, closeReview),
		get("/reviews/report", mayExport, downloadReview).takes(searching),
	)
}
