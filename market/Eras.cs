namespace Capsettle.Market;

/// <summary>Every rule that depends on the delivery year, with the first year in which it holds.</summary>
public static class Eras
{
    /// <summary>
    /// RAA Schedule 9.1 G: the record of load and output that a study draws on begins on 1 June 2012.
    /// </summary>
    public static DeliveryYear FirstWeatherYear => new(2012);

    /// <summary>
    /// RAA Schedule 9.1 J(2)(a): floors on class ratings begin with the cohort of 2021, in 2021/2022.
    /// </summary>
    public static int FirstCohort => 2021;

    extension(DeliveryYear year)
    {
        /// <summary>Manual 18, 8.8: energy efficiency replaces only energy efficiency.</summary>
        public bool RestrictsEnergyEfficiency => year.StartYear >= 2019;

        /// <summary>Attachment DD 10A: every commitment is Capacity Performance, and is assessed in emergencies.</summary>
        public bool IsAllCapacityPerformance => year.StartYear >= 2020;

        /// <summary>RAA Schedule 9.1 I: Accredited UCAP is the most that a resource may offer or provide.</summary>
        public bool CapsOffers => year.StartYear >= 2023;

        /// <summary>
        /// RAA Schedule 9.2 accredits every resource by its class; Attachment DD 7.1(a) assesses rating tests day by
        /// day; Attachment DD 7A adds the operational test.
        /// </summary>
        public bool IsNewEra => year.StartYear >= 2025;

        /// <summary>
        /// Attachment DD 8.2: a shortage caused by a fall in accreditation is charged at the clearing price alone.
        /// </summary>
        public bool HasAccreditationRate => year.StartYear >= 2026;

        /// <summary>
        /// RAA Schedule 9.1 I: a provider's information is due six months before an auction. For earlier years the
        /// schedule leaves the date to PJM's manuals.
        /// </summary>
        public bool HasInformationDeadline => year.StartYear >= 2026;

        /// <summary>Manual 18, 11.8.1: an FRR entity's shortage is charged at the top of the demand curve.</summary>
        public bool ChargesFrrAtTopPrice => year.StartYear >= 2025;

        /// <summary>Manual 18, 9.1.7: aggregations of distributed energy resources may be committed.</summary>
        public bool HasDerAggregations => year.StartYear >= 2028;

        /// <summary>Attachment DD 10A(f): the stop-loss rests on the Base Residual Auction's price, not on Net CONE.</summary>
        public bool HasStopLossAtAuctionPrice => year.StartYear >= 2025;

        /// <summary>Attachment DD 10A(e): the Non-Performance Charge Rate rests on the RTO's Net CONE, not the LDA's.</summary>
        public bool HasOneNonPerformanceRate => year.StartYear >= 2026;

        /// <summary>Manual 18, 4.3.1: a demand resource answers in every hour of the day.</summary>
        public bool HasDemandAtAllHours => year.StartYear >= 2027;
    }
}
