using Capsettle.Contracts;
using Capsettle.Insight;
using Capsettle.Platform.Calls;
using Grpc.Core;

namespace Capsettle.Gateway.Api;

public sealed class StudyFront(Peers peers) : StudyService.StudyServiceBase
{
    private StudyService.StudyServiceClient Elcc => new(peers.CallsTo(Services.Elcc));

    /// <summary>The id is given here, so that a retry on the way to the service cannot start a second study.</summary>
    public override async Task<StudyJob> StartStudy(StartStudyRequest request, ServerCallContext context)
    {
        var study = request.Id.Length > 0 ? request : new(request) { Id = StudyJob.NewId() };
        if (study.Kind != StudyJob.Risk)
        {
            return await Elcc.StartStudyAsync(study, context.Onward());
        }

        var whose = new ExposureRequest
        {
            Market = study.Market,
            Seller = study.Seller,
            DeliveryYear = study.DeliveryYear,
        };
        var exposure = await SellerExposure.OfAsync(peers, whose, context.Onward());
        var risk = new RiskStudyService.RiskStudyServiceClient(peers.CallsTo(Services.Elcc));
        return await risk.StartRiskStudyAsync(
            new StartRiskStudyRequest { Study = study, Exposure = exposure },
            context.Onward()
        );
    }

    public override Task<ListStudiesResponse> ListStudies(ListStudiesRequest request, ServerCallContext context) =>
        Elcc.ListStudiesAsync(request, context.Onward()).ResponseAsync;

    public override Task<StudyJob> GetStudy(StudyRequest request, ServerCallContext context) =>
        Elcc.GetStudyAsync(request, context.Onward()).ResponseAsync;

    public override Task<StudyReport> GetStudyReport(StudyRequest request, ServerCallContext context) =>
        Elcc.GetStudyReportAsync(request, context.Onward()).ResponseAsync;

    public override Task<StudyJob> CancelStudy(StudyRequest request, ServerCallContext context) =>
        Elcc.CancelStudyAsync(request, context.Onward()).ResponseAsync;
}

public sealed class PostingFront(Peers peers) : PostingService.PostingServiceBase
{
    private PostingService.PostingServiceClient Elcc => new(peers.CallsTo(Services.Elcc));

    public override Task<RatingPosting> PostStudy(PostStudyRequest request, ServerCallContext context) =>
        Elcc.PostStudyAsync(request, context.Onward()).ResponseAsync;

    public override Task<ListPostingsResponse> ListPostings(AdministrationRequest request, ServerCallContext context) =>
        Elcc.ListPostingsAsync(request, context.Onward()).ResponseAsync;

    public override Task<RatingPosting> GetPosting(GetPostingRequest request, ServerCallContext context) =>
        Elcc.GetPostingAsync(request, context.Onward()).ResponseAsync;

    public override Task<CheckOfferResponse> CheckOffer(CheckOfferRequest request, ServerCallContext context) =>
        Elcc.CheckOfferAsync(request, context.Onward()).ResponseAsync;

    public override Task<SubmissionRow> SubmitInformation(
        SubmitInformationRequest request,
        ServerCallContext context
    ) => Elcc.SubmitInformationAsync(request, context.Onward()).ResponseAsync;

    public override Task<SubmissionRow> DecideSubmission(DecideSubmissionRequest request, ServerCallContext context) =>
        Elcc.DecideSubmissionAsync(request, context.Onward()).ResponseAsync;

    public override Task<Administration> GetAdministration(AdministrationRequest request, ServerCallContext context) =>
        Elcc.GetAdministrationAsync(request, context.Onward()).ResponseAsync;
}
